namespace Salr.ML.Samples;

/// <summary>The counts of made-up samples, for judging a test of abundance with no clustering.</summary>
internal static class SimulatedCounts
{
    /// <summary>One sample's rows with each label, from 0.</summary>
    /// <param name="usual">Each population's usual share.</param>
    /// <param name="grown">The index of the population that is three times as common, if one is.</param>
    /// <param name="rows">The sample's size.</param>
    /// <param name="random">The random numbers.</param>
    public static long[] Draw(double[] usual, int? grown, int rows, SeededRandom random)
    {
        double[] shares = GeneratedExperiment.Shares(usual, grown, random);
        var counts = new long[usual.Length + 1];
        for (int row = 0; row < rows; row++)
        {
            counts[GeneratedExperiment.Pick(shares, random) + 1]++;
        }

        return counts;
    }
}
