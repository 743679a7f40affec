using Salr.ML.IO.Tables;

namespace Salr.ML.IO;

/// <summary>
/// The files to which a <see cref="ClusteredTable"/> is saved. Any may be left out. A table's extension picks its format.
/// </summary>
public sealed record TableOutputs
{
    /// <summary>Every input row in order, with its columns, then <c>cluster</c> and <c>confidence</c>.</summary>
    public string? Rows { get; init; }

    /// <summary>A line for each cluster: <c>cluster</c>, <c>rows</c>, <c>support</c>, then its centre.</summary>
    public string? Centers { get; init; }

    /// <summary>A line for each cluster: <c>cluster</c>, then its number of rows in each sample.</summary>
    public string? Counts { get; init; }

    /// <summary>
    /// A line for each node of the tree: <c>node</c>, <c>parent</c>, <c>rows</c>, <c>cluster</c>, <c>stability</c> and
    /// <c>name</c>. With it, the <see cref="Rows"/> gain a column <c>leaf</c>.
    /// </summary>
    public string? Tree { get; init; }

    /// <summary>
    /// A line for each <see cref="AbundanceChange"/>: <c>cluster</c>, <c>group</c>, <c>control_share</c>, <c>share</c>,
    /// <c>log2_fold</c>, <c>p</c> and <c>p_adjusted</c>. It needs <see cref="ExperimentOptions.Control"/>.
    /// </summary>
    public string? Abundance { get; init; }

    /// <summary>The ML.NET model, with the steps that prepare the columns.</summary>
    public string? Model { get; init; }

    internal string?[] All => [Rows, Centers, Counts, Tree, Abundance, Model];

    /// <summary>
    /// Finds, before the work rather than after it, an output that cannot be written or would replace an input.
    /// </summary>
    /// <param name="inputs">The files that the job reads.</param>
    /// <exception cref="ArgumentException">An output is an input, or is named twice.</exception>
    /// <exception cref="IOException">An output's folder is missing, or may not be written.</exception>
    public void Check(IEnumerable<string> inputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        OutputPaths.CheckBesideTables([.. inputs], All);
        Array.ForEach([Rows, Centers, Counts, Tree, Abundance], TableWriter.CheckName);
    }
}
