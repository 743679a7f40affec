namespace Salr.ML.Rows;

/// <summary>The rows numbered from <paramref name="First"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct RowRange(long First, long End)
{
    /// <summary>The same rows as the fewest ranges, in order.</summary>
    /// <exception cref="ArgumentException">A row is in two of them.</exception>
    public static RowRange[] Join(IEnumerable<RowRange> ranges)
    {
        List<RowRange> joined = [];
        foreach (RowRange range in ranges.Where(range => range.End > range.First).OrderBy(range => range.First))
        {
            if (joined.Count == 0 || joined[^1].End < range.First)
            {
                joined.Add(range);
                continue;
            }

            joined[^1] = joined[^1].End == range.First ? new(joined[^1].First, range.End) : throw new ArgumentException(
                $"Two summaries both hold row {range.First}. Give each part its own firstRow, and merge each part once.");
        }

        return [.. joined];
    }
}
