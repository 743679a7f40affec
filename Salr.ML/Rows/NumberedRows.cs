namespace Salr.ML.Rows;

/// <summary>One part of a table, read in order, whose rows take their numbers in the whole table as their ids.</summary>
internal sealed class NumberedRows(IRowSource part, long firstRow) : IRowSource
{
    public IReadOnlyList<string> FeatureNames => part.FeatureNames;

    public long? Count => part.Count;

    /// <summary>One more than the number of the last row read.</summary>
    public long End { get; private set; }

    public IRowReader[] Open(int most)
    {
        End = firstRow;
        return [new Reader(this, part.Open(1).Single())];
    }

    private sealed class Reader(NumberedRows rows, IRowReader inner) : IRowReader
    {
        public bool Read(RowBlock block)
        {
            bool hasRows = inner.Read(block);
            for (int row = 0; hasRows && row < block.Count; row++)
            {
                block.Ids[row] = (ulong)rows.End++;
            }

            return hasRows;
        }

        public void Dispose() => inner.Dispose();
    }
}
