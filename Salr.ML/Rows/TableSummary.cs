namespace Salr.ML.Rows;

/// <summary>All that a fit holds of a table, whatever its length: a weighted sample, and a profile of each column.</summary>
/// <param name="Sample">Every usable row of a short table, or a sample of a long one that favours rare rows.</param>
/// <param name="Profiles">One for each feature.</param>
/// <param name="Rows">The number of rows that a fit can learn from.</param>
internal sealed record TableSummary(RowSample Sample, ColumnProfile[] Profiles, long Rows)
{
    public const int MostColumns = 50_000;

    /// <summary>More rows resolve shallower valleys and smaller clusters, and the fit's time grows in step.</summary>
    private const int MostSampleRows = 40_000;

    /// <summary>Bounds the sample of a wide table to 64 MB.</summary>
    private const int MostSampleValues = 8_000_000;

    public static int SampleSize(int columns) => Math.Clamp(MostSampleValues / columns, 500, MostSampleRows);

    /// <summary>The sampler of a fit's first pass over the rows (0) or its second (1).</summary>
    public static PrioritySampler NewSampler(int columns, int randomSeed, int pass)
    {
        var random = new SeededRandom(randomSeed, stream: -1);
        ulong[] salts = [random.NextBits(), random.NextBits()];
        return new PrioritySampler(SampleSize(columns), columns, salts[pass]);
    }
}
