namespace Salr.ML.IO;

/// <summary>How to prepare and cluster a table.</summary>
public sealed record TableFitOptions
{
    /// <summary>The trainer's settings. Its feature and weight columns are ignored: the table says which they are.</summary>
    public SalrOptions Trainer { get; init; } = new();

    /// <summary>
    /// The arcsinh cofactor, or 0 for no arcsinh. It applies to an FCS file's stains, or to any other table's features.
    /// Null picks one that suits the cytometer, and leaves other tables as they are.
    /// </summary>
    public double? Cofactor { get; init; }

    /// <summary>Whether to compensate an FCS file that has a spillover matrix.</summary>
    public bool Compensate { get; init; } = true;

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Trainer);
        Trainer.Validate();
        Guard.AtLeast(Cofactor, 0, nameof(Cofactor));
    }
}
