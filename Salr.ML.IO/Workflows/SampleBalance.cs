namespace Salr.ML.IO.Workflows;

/// <summary>
/// Weights that keep a huge sample from crowding a small one out of a fit. A fit learns from a bounded number of rows, and with
/// these weights the samples share them evenly, each up to all that it has.
/// </summary>
internal static class SampleBalance
{
    /// <summary>About how many rows a fit learns from.</summary>
    private const double FittedRows = 40_000;

    /// <summary>Samples whose weights would be nearer than this are left as they are.</summary>
    private const double LeastRatio = 2;

    /// <summary>The weight of each sample's rows, or null if they may all count alike.</summary>
    public static double[]? Weights(long[] sampleRows)
    {
        long[] rising = [.. sampleRows.Where(rows => rows > 0).Order()];
        double left = FittedRows;
        int whole = 0;
        for (; whole < rising.Length && rising[whole] <= left / (rising.Length - whole); whole++)
        {
            left -= rising[whole];
        }

        double allowance = whole == rising.Length ? double.PositiveInfinity : left / (rising.Length - whole);
        double WeightOf(long rows) => Math.Min(1, allowance / rows);

        return rising.Length > 1 && WeightOf(rising[0]) > LeastRatio * WeightOf(rising[^1])
            ? Array.ConvertAll(sampleRows, WeightOf)
            : null;
    }
}
