namespace Salr.ML.IO;

/// <summary>How to prepare and cluster a table.</summary>
public sealed record TableFitOptions
{
    /// <summary>The trainer's settings. Its feature and weight columns are ignored: the table says which they are.</summary>
    public SalrOptions Trainer { get; init; } = new();

    /// <summary>
    /// The arcsinh cofactor, or 0 for no arcsinh. It applies to an FCS file's stains, or to any other table's features.
    /// Null picks one that suits the cytometer, or one for each brightness in a table of nuclei, and leaves others as they are.
    /// </summary>
    public double? Cofactor { get; init; }

    /// <summary>Whether to compensate an FCS file that has a spillover matrix.</summary>
    public bool Compensate { get; init; } = true;

    /// <summary>The samples, groups and batches. By default each file is a sample, and there are no groups or batches.</summary>
    public ExperimentOptions Experiment { get; init; } = new();

    /// <summary>
    /// A table with the columns <c>node</c> and <c>name</c>, which names nodes of the tree. The names are saved with the model,
    /// and each row gains a column <c>population</c>: the name of its nearest named ancestor.
    /// </summary>
    public string? NamesFile { get; init; }

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Experiment);
        ArgumentNullException.ThrowIfNull(Trainer);
        Trainer.Validate();
        Guard.AtLeast(Cofactor, 0, nameof(Cofactor));
    }
}
