using System.Text;
using System.Text.RegularExpressions;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>
/// Finds the rows of totals and means that spreadsheets and FlowJo put below a table. They would cluster as outliers.
/// </summary>
internal static partial class CsvFooter
{
    private const int TailBytes = 1 << 16;

    /// <summary>The offset at which the data ends.</summary>
    public static long FindEnd(ByteSource source, long start, byte separator, SampleRow[] sample, WarningList warnings)
    {
        long tailStart = Math.Max(start, source.Length - TailBytes);
        ReadOnlySpan<byte> tail = source.Read(tailStart, (int)(source.Length - tailStart));
        long end = source.Length;
        var skipped = new List<string>();
        for (int lineEnd; (lineEnd = tail.LastIndexOfAny((byte)'\r', (byte)'\n')) >= 0; tail = tail[..lineEnd])
        {
            ReadOnlySpan<byte> line = tail[(lineEnd + 1)..];
            string? first = Encoding.UTF8.GetString(line).Split((char)separator)
                .Select(cell => cell.Trim(' ', '"'))
                .FirstOrDefault(cell => cell.Length > 0);
            if (first is null)
            {
                continue;
            }

            // A word that other rows hold too is a category, and an odd quote is the end of a longer record.
            long offset = tailStart + lineEnd + 1;
            if (!Summary().IsMatch(first) || line.Count((byte)'"') % 2 == 1
                || sample.Any(row => row.Offset < offset && row.Cells.Contains(first)))
            {
                break;
            }

            skipped.Insert(0, $"'{first}'");
            end = offset;
        }

        if (skipped.Count > 0)
        {
            warnings.Add($"{source.Name}: the summary below the table ({ColumnNames.List(skipped)}) was skipped.");
        }

        return end;
    }

    [GeneratedRegex("^((grand )?totals?|sum|mean|average|median|sd|stdev|min|max):?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Summary();
}
