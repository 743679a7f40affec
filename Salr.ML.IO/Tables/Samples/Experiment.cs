namespace Salr.ML.IO.Tables.Samples;

/// <summary>Which sample, group and batch each stratum of a table's rows is in, and what the sheet says of it.</summary>
internal sealed record Experiment
{
    public required ExperimentOptions Options { get; init; }

    public required Strata Strata { get; init; }

    /// <summary>The samples, in the order of their first rows.</summary>
    public required Sample[] Samples { get; init; }

    /// <summary>For each stratum, its index in <see cref="Samples"/>.</summary>
    public required int[] SampleOf { get; init; }

    /// <summary>The batches' names; none unless they are to be corrected.</summary>
    public required string[] Batches { get; init; }

    /// <summary>For each stratum, its index in <see cref="Batches"/>, if there are any.</summary>
    public required int[] BatchOf { get; init; }

    /// <summary>The control, spelled as the samples' groups are.</summary>
    public required string? Control { get; init; }

    /// <summary>The sheet's columns that join the rows.</summary>
    public required SheetColumn[] Joined { get; init; }

    /// <summary>Adds up a number for each stratum into one for each sample.</summary>
    public long[] BySample(long[] byStratum) => Sum(byStratum, SampleOf, Samples.Length);

    /// <summary>Adds up a number for each stratum into one for each batch.</summary>
    public long[] ByBatch(long[] byStratum) => Sum(byStratum, BatchOf, Batches.Length);

    private static long[] Sum(long[] values, int[] owners, int count)
    {
        var sums = new long[count];
        foreach ((long value, int owner) in values.Zip(owners))
        {
            sums[owner] += value;
        }

        return sums;
    }
}
