using Microsoft.ML;
using Salr.ML.Imaging.Batches;
using Salr.ML.Imaging.Tables;

namespace Salr.ML.Imaging;

/// <summary>How far a batch has come.</summary>
/// <param name="Done">The files that are finished or have failed.</param>
/// <param name="Total">All the files.</param>
public readonly record struct NucleiProgress(int Done, int Total);

/// <summary>What became of one field of a batch: a file, one of its series, or a file for each channel.</summary>
public sealed class NucleiFileResult
{
    internal NucleiFileResult(string path) => Path = path;

    internal NucleiFileResult(NucleiFileResult other) =>
        (Path, Count, Error, Warnings, Quality, WasResumed, Preview, Layout, Rows) = (
            other.Path, other.Count, other.Error, other.Warnings, other.Quality, other.WasResumed, other.Preview, other.Layout,
            other.Rows);

    /// <summary>The file, as the table's <c>image</c> column names it.</summary>
    public string Path { get; }

    /// <summary>The number of its nuclei, over all its time points.</summary>
    public int Count { get; internal init; }

    /// <summary>Why it has no result, in a message that names it; null if it has one.</summary>
    public string? Error { get; internal init; }

    /// <summary>What had to be assumed about it, and why its nuclei are doubtful.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>How far its nuclei can be trusted, at its most doubtful time point; null if it has no result.</summary>
    public FieldQuality? Quality { get; internal init; }

    /// <summary>Whether its result was taken over from an earlier run.</summary>
    public bool WasResumed { get; internal init; }

    /// <summary>Its overlay as a PNG of up to 1,024 pixels a side, or empty if none was asked for.</summary>
    public ReadOnlyMemory<byte> Preview { get; internal init; }

    internal TableLayout Layout { get; init; }

    internal IEnumerable<NucleusRow> Rows { get; init; } = [];
}

/// <summary>The outcome of a <see cref="NucleiBatch"/>.</summary>
public sealed class NucleiBatchResult
{
    private readonly string? _checkpointFolder;
    private readonly bool _hasResumed;

    internal NucleiBatchResult(NucleiFileResult[] files, NucleiBatchOptions options)
    {
        _checkpointFolder = options.CheckpointFolder;
        _hasResumed = options.Resume;
        Options = options.Detection;
        Files = files.AsReadOnly();
        Table = new NucleiTable(
            files.Aggregate(default(TableLayout), (layout, file) => layout.With(file.Layout)),
            files.SelectMany(file => file.Rows),
            files.Sum(file => (long)file.Count));
    }

    /// <summary>Every file in order, the failed ones too.</summary>
    public IReadOnlyList<NucleiFileResult> Files { get; }

    /// <summary>
    /// One row a nucleus, in the order of the files, with the columns that <see cref="NucleiCatalog.ListNuclei"/> describes.
    /// If a file has time points there is also <c>frame</c>, counted from 1.
    /// </summary>
    public IDataView Table { get; }

    /// <summary>
    /// One row a field: <c>image</c>, <c>nuclei</c>, the <c>radius</c>, <c>focus</c>, <c>saturated</c> and <c>unexplained</c>
    /// of its <see cref="FieldQuality"/>, and <c>warning</c>, which holds its warnings or its error.
    /// </summary>
    public IDataView Fields => new MLContext().Data.LoadFromEnumerable(Files.Select(file => new FieldRow(file)));

    /// <summary>Doubts about the files as a whole, such as that they look like one file a channel.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The options with which the nuclei were found.</summary>
    public NucleiOptions Options { get; }

    /// <summary>
    /// Once the table is saved, deletes the checkpoints unless a later run could use them. After a partial failure they stay, so
    /// that mending one file does not cost the whole batch again.
    /// </summary>
    public void DeleteSpentCheckpoints()
    {
        int failed = Files.Count(file => file.Error is not null);
        if (failed == 0 || (failed == Files.Count && !_hasResumed))
        {
            DeleteCheckpoints();
        }
    }

    /// <summary>Deletes the checkpoints, if there are any, after which <see cref="Table"/> cannot be read.</summary>
    public void DeleteCheckpoints()
    {
        if (_checkpointFolder is not null)
        {
            Checkpoint.DeleteAll(_checkpointFolder);
        }
    }
}
