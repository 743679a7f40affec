using System.Text;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>One record near the start of a text file.</summary>
/// <param name="Cells">Its fields.</param>
/// <param name="Offset">Where in the file it begins.</param>
/// <param name="Line">The line on which it begins.</param>
/// <param name="IsRemark">Whether it begins like a comment.</param>
internal sealed record SampleRow(string[] Cells, long Offset, long Line, bool IsRemark)
{
    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    /// <summary>A cell, or nothing past the last.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>The first records of a text file that are not blank, split at the separator that suits them best.</summary>
internal sealed class CsvSample
{
    /// <summary>Enough to see past any title, while opening a file stays instant.</summary>
    private const int MostRows = 1000;

    private const int FewestRows = 8;

    /// <summary>In order of preference: a comma also occurs inside the numbers of the other two.</summary>
    private static readonly byte[] s_separators = [.. "\t;,|"u8];

    private CsvSample(byte separator, List<SampleRow> rows)
    {
        Separator = separator;
        Rows = rows;
        IEnumerable<SampleRow> plain = rows.TrueForAll(row => row.IsRemark) ? rows : rows.Where(row => !row.IsRemark);

        // Wider rows count for more, so that a long preamble does not outvote a short table.
        (Width, Agreeing) = plain.CountBy(row => row.Cells.Length)
            .OrderByDescending(pair => pair.Value * Math.Min(pair.Key, 4))
            .ThenByDescending(pair => pair.Key)
            .FirstOrDefault();
    }

    public byte Separator { get; }

    public List<SampleRow> Rows { get; }

    /// <summary>The usual number of fields in a row.</summary>
    public int Width { get; }

    private int Agreeing { get; }

    public static CsvSample Take(ByteSource source, char? given)
    {
        ReadOnlySpan<byte> head = source.Head(16);
        int start = head.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        if (head[start..].StartsWith("sep="u8) && head[(start + 4)..] is [< 0x80 and var named, (byte)'\r' or (byte)'\n', ..])
        {
            // Excel's way to name the separator. Its line end is left, to keep the lines' numbers.
            return Split(source, start + 5, (byte)(given ?? (char)named));
        }

        return given is { } separator ? Split(source, start, (byte)separator) : Guess(source, start);
    }

    private static CsvSample Guess(ByteSource source, int start)
    {
        var samples = new List<CsvSample>();
        InvalidDataException? fault = null;
        byte[] head = source.Head(TableFile.BlockBytes);
        foreach (byte separator in s_separators.Where(head.Contains))
        {
            try
            {
                samples.Add(Split(source, start, separator));
            }
            catch (InvalidDataException error)
            {
                fault ??= error;
            }
        }

        if (samples.Where(sample => sample.Width > 1).MaxBy(sample => sample.Agreeing) is { } best)
        {
            return best;
        }

        CsvSample single = fault is null ? Split(source, start, CsvRecords.NoSeparator) : throw fault;
        bool isSpaced = single.Rows is [.., var last]
            && last[0].Split(' ', StringSplitOptions.RemoveEmptyEntries).Count(NumberFormat.IsAnyNumber) > 1;
        return isSpaced ? Split(source, start, (byte)' ') : single;
    }

    private static CsvSample Split(ByteSource source, int start, byte separator)
    {
        var blocks = new CsvBlocks(source, start, source.Length, firstLine: 1, separator);
        var records = new CsvRecords(separator, source.Name);
        var rows = new List<SampleRow>();
        for (int block = 0; rows.Count < FewestRows && blocks.Find(block) is (long offset, int length, long line); block++)
        {
            records.Start(source.Read(offset, length), length, line);
            for (int at = 0; rows.Count < MostRows && records.Read(); at = records.Offset)
            {
                if (!records.AreEmptyFrom(0))
                {
                    string[] cells = [.. Enumerable.Range(0, records.FieldCount).Select(field => Decode(records[field]))];
                    rows.Add(new SampleRow(cells, offset + at, records.Line, records.IsRemark));
                }

                records.Keep(0);
            }
        }

        return new CsvSample(separator, rows);
    }

    private static string Decode(ReadOnlySpan<byte> cell) =>
        (System.Text.Unicode.Utf8.IsValid(cell) ? Encoding.UTF8 : TextEncodings.Western).GetString(cell).Trim();
}
