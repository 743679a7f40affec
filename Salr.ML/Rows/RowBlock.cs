namespace Salr.ML.Rows;

/// <summary>Some consecutive rows of a table. Values are doubles, so that a large offset costs no precision.</summary>
internal sealed class RowBlock
{
    /// <summary>Small enough that a block stays in the processor's cache between being read and being used.</summary>
    private const int ValuesPerBlock = 1 << 14;

    public RowBlock(int columns)
    {
        Columns = columns;
        Capacity = Math.Clamp(ValuesPerBlock / columns, 8, 4096);
        Values = new double[Capacity * columns];
        Weights = new double[Capacity];
        Ids = new ulong[Capacity];
    }

    public int Columns { get; }

    public int Capacity { get; }

    public int Count { get; set; }

    public double[] Values { get; }

    public double[] Weights { get; }

    /// <summary>For each row, a number that is the same in every pass and at any thread count.</summary>
    public ulong[] Ids { get; }

    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    public static bool IsFinite(ReadOnlySpan<double> row)
    {
        foreach (double value in row)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a fit can learn from the row: it has every feature, and some weight.</summary>
    public bool IsUsable(int row) => Weights[row] > 0 && IsFinite(Row(row));
}
