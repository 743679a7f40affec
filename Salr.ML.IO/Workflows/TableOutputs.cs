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

    /// <summary>A line for each cluster: <c>cluster</c>, then its number of rows in each file.</summary>
    public string? Counts { get; init; }

    /// <summary>The ML.NET model, with the steps that prepare the columns.</summary>
    public string? Model { get; init; }

    /// <summary>
    /// Finds, before the work rather than after it, an output that cannot be written or would replace an input.
    /// </summary>
    /// <param name="inputs">The files that the job reads.</param>
    /// <exception cref="ArgumentException">An output is an input, or is named twice.</exception>
    /// <exception cref="IOException">An output's folder is missing, or may not be written.</exception>
    public void Check(IEnumerable<string> inputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        OutputPaths.Check(inputs, [Rows, Centers, Counts, Model]);
        Array.ForEach([Rows, Centers, Counts], TableWriter.CheckName);
    }
}
