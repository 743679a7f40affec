using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens;

/// <summary>One step of a screen.</summary>
/// <param name="Name">The word by which progress, logs and scripts call it.</param>
/// <param name="Tasks">The number of its tasks, which may run side by side.</param>
/// <param name="ToDo">How many of those the run found undone.</param>
public readonly record struct ScreenStep(string Name, int Tasks, int ToDo);

/// <summary>A finished screen, whose results are in its folder.</summary>
public sealed class ScreenResult
{
    private readonly ScreenWork _work;

    internal ScreenResult(ScreenWork work)
    {
        _work = work;
        using ShardTable table = Open(CancellationToken.None);
        Clustered = new GatherStage(work).Counted(table);
    }

    /// <summary>The clusters.</summary>
    public SalrModel Model => Clustered.Model;

    /// <summary>The samples, with their counts.</summary>
    public IReadOnlyList<TableSample> Samples => Clustered.CountSamples();

    /// <summary>The steps, and how much of each this run had to do.</summary>
    public IReadOnlyList<ScreenStep> Steps { get; internal init; } = [];

    /// <summary>For each image that could not be measured, a message that names it.</summary>
    public IReadOnlyList<string> SkippedImages { get; internal init; } = [];

    /// <summary>
    /// The table of <c>fields.csv</c>, as <see cref="NucleiBatchResult.Fields"/> has it. Null for a screen of tables.
    /// </summary>
    public IDataView? Fields => _work.Plan.Nuclei is null ? null : MeasuredFields.Table(new MeasuredFields(_work).Judged());

    /// <summary>What a user should know of the inputs, the fit and the explorer.</summary>
    public IReadOnlyList<string> Warnings => [.. Clustered.Warnings, .. OwnWarnings];

    /// <summary>The model and the counts. No row is read through it, so it holds nothing open.</summary>
    internal ClusteredTable Clustered { get; }

    internal ScreenFolder Folder => _work.Folder;

    internal IReadOnlyList<string> OwnWarnings { get; init; } = [];

    /// <summary>The results besides the rows, by their names in the folder.</summary>
    internal IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>Writes the model and the small tables under other names or in other formats.</summary>
    /// <param name="outputs">The files to write. The rows are only ever in the screen's folder.</param>
    /// <param name="cancellationToken">Stops the writing.</param>
    /// <exception cref="ArgumentException">The rows are asked for.</exception>
    public void Save(TableOutputs outputs, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        if (outputs.Rows is not null)
        {
            throw new ArgumentException("A screen's rows are in its folder 'rows', and only there.");
        }

        Clustered.Save(outputs, null, cancellationToken);
    }

    /// <summary>A report of what sets each cluster apart. It reads all the rows once more, in this process.</summary>
    /// <param name="cancellationToken">Stops the reading.</param>
    public SalrReport Report(CancellationToken cancellationToken = default)
    {
        using ShardTable table = Open(cancellationToken);
        using ClusteredTable clustered = new GatherStage(_work).Counted(table);
        return SalrReport.Of(clustered, cancellationToken);
    }

    private ShardTable Open(CancellationToken cancellation) =>
        new(_work, null, new TaskHost(new Workers(1, cancellation), _ => { }));
}
