namespace Salr.ML.Plots;

/// <summary>How to compare SALR with KMeans.</summary>
public sealed record ComparisonOptions
{
    internal const int LargestK = 1000;

    /// <summary>SALR's settings. KMeans gets the same features, seed and threads. Row weights are not supported.</summary>
    public SalrOptions Trainer { get; init; } = new();

    /// <summary>
    /// The column of true classes, as text, numbers or keys, of which there may be up to 1,000. A row with 0, NA or nothing
    /// there is clustered but not scored. Null compares times and centres only.
    /// </summary>
    public string? TruthColumnName { get; init; }

    /// <summary>
    /// The values of k to run KMeans with, each from 1 to 1,000. Null takes up to eight, from 2 to twice the number of
    /// SALR's clusters, among them that number and the number of true classes.
    /// </summary>
    public IReadOnlyList<int>? ClusterCounts { get; init; }

    /// <summary>For a <see cref="IO.Table"/>, as <see cref="IO.TableFitOptions.Cofactor"/>.</summary>
    public double? Cofactor { get; init; }

    /// <summary>For a <see cref="IO.Table"/>, as <see cref="IO.TableFitOptions.Compensate"/>.</summary>
    public bool Compensate { get; init; } = true;

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Trainer);
        Trainer.Validate();
        Guard.AtLeast(ClusterCounts?.Count, 1, $"The length of {nameof(ClusterCounts)}");
        foreach (int k in ClusterCounts ?? [])
        {
            Guard.InRange(k, 1, LargestK, $"A value of {nameof(ClusterCounts)}");
        }
    }
}
