namespace Salr.ML.IO.Formats.Csv;

/// <summary>Where a text file can be cut between records. The cuts are found as they are first needed, and kept.</summary>
internal sealed class CsvBlocks(ByteSource source, long start, long end, long firstLine, byte separator)
{
    private readonly List<(long Offset, long Line)> _cuts = [(start, firstLine)];
    private byte[] _buffer = [];

    /// <summary>The place of a block, or null past the last.</summary>
    public (long Offset, int Length, long Line)? Find(int block)
    {
        lock (_cuts)
        {
            while (_cuts.Count < block + 2 && _cuts[^1].Offset < end)
            {
                _cuts.Add(NextCut(_cuts[^1].Offset, _cuts[^1].Line));
            }

            return block + 1 < _cuts.Count
                ? (_cuts[block].Offset, (int)(_cuts[block + 1].Offset - _cuts[block].Offset), _cuts[block].Line)
                : null;
        }
    }

    private (long Offset, long Line) NextCut(long offset, long line)
    {
        for (int size = TableFile.BlockBytes; size <= Limits.LineBytes; size *= 2)
        {
            if (offset + size >= end)
            {
                _buffer = [];
                return (end, line);
            }

            _buffer = _buffer.Length == size ? _buffer : new byte[size];
            source.Read(offset, _buffer);
            int length = CsvRecords.WholeLength(_buffer, separator);
            if (length > 0)
            {
                return (offset + length, line + TextLines.Count(_buffer.AsSpan(0, length)));
            }
        }

        throw new InvalidDataException(
            $"{source.Name}, line {line}: the line is longer than the limit of {Limits.LineBytes >> 20} MB, "
            + "or a quote on it is never closed.");
    }
}
