namespace Salr.ML.IO;

/// <summary>How to label a table with a saved model. Nothing is fitted.</summary>
public sealed record TablePredictOptions
{
    /// <summary>Cuts the model's tree into exactly this many clusters. Null keeps the cut that was saved.</summary>
    public int? NumberOfClusters { get; init; }

    /// <summary>Cuts the model's tree as <see cref="SalrOptions.Resolution"/> does. Null keeps the cut that was saved.</summary>
    public double? Resolution { get; init; }

    /// <summary>As <see cref="TableFitOptions.NamesFile"/>. These names are added to any that were saved.</summary>
    public string? NamesFile { get; init; }

    /// <summary>The samples, groups and batches. Each batch is aligned to the model.</summary>
    public ExperimentOptions Experiment { get; init; } = new();

    /// <summary>The most threads to use. Null uses every core.</summary>
    public int? NumberOfThreads { get; init; }

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Experiment);
        Guard.AtLeast(NumberOfClusters, 1, nameof(NumberOfClusters));
        Guard.AtLeast(NumberOfThreads, 1, nameof(NumberOfThreads));
    }
}
