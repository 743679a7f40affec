using Salr.ML.Rows;

namespace Salr.ML.Plots.Profiles;

/// <summary>A sample of one cluster's rows, and where they lie.</summary>
internal sealed class ClusterProfile
{
    /// <summary>The share of a normal that lies over one deviation below its mean.</summary>
    private const double OneDeviationTail = 0.1587;

    /// <summary>The share of the rows at each end that a plot may leave out, so that one wild value cannot flatten it.</summary>
    private const double HiddenTail = 0.001;

    public ClusterProfile(SalrCluster cluster, RowSample sample)
    {
        Cluster = cluster;
        Rows = sample.Rows;
        Weights = sample.Weights;
        Weight = Weights.Sum();
        Features = [.. Enumerable.Range(0, cluster.Center.Count).Select(Summarise)];
    }

    public SalrCluster Cluster { get; }

    public double[][] Rows { get; }

    public double[] Weights { get; }

    /// <summary>About how many rows, or how much of their weight, the sample stands for.</summary>
    public double Weight { get; }

    public FeatureSummary[] Features { get; }

    public double[] Values(int feature) => Array.ConvertAll(Rows, row => row[feature]);

    private static int FirstReaching(double[] rising, double level)
    {
        int found = Array.BinarySearch(rising, level);
        return Math.Min(found < 0 ? ~found : found, rising.Length - 1);
    }

    private FeatureSummary Summarise(int feature)
    {
        double[] values = Values(feature);
        double[] below = [.. Weights];
        Array.Sort(values, below);
        for (int row = 1; row < below.Length; row++)
        {
            below[row] += below[row - 1];
        }

        double center = Cluster.Center[feature];
        double Quantile(double share) => values.Length == 0 ? center : values[FirstReaching(below, share * below[^1])];

        return new FeatureSummary(
            Quantile(0.5),
            (Quantile(1 - OneDeviationTail) / 2) - (Quantile(OneDeviationTail) / 2),
            Math.Min(center, Quantile(HiddenTail)),
            Math.Max(center, Quantile(1 - HiddenTail)));
    }
}

/// <summary>
/// One feature within one cluster. <paramref name="Spread"/> is a standard deviation that outliers do not move.
/// </summary>
internal readonly record struct FeatureSummary(double Median, double Spread, double Low, double High);
