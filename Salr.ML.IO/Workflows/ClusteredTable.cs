using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.IO;

/// <summary>
/// A table and the model that labels it. The labels are computed as the rows are read, so the table must stay open.
/// Dispose of this to free the copy of the features that a fit keeps.
/// </summary>
public sealed class ClusteredTable : IDisposable
{
    private readonly Table _table;
    private readonly ModelFeatures _features;
    private readonly RowLabeller _labeller;
    private readonly LabelledRows _rows;
    private readonly Lazy<LabelledRows> _rowsWithLeaves;
    private readonly WarningList _warnings;
    private readonly int _threads;
    private TableCounts? _counts;
    private AbundanceChange[]? _changes;

    internal ClusteredTable(Table table, ModelFeatures features, RowLabeller labeller, WarningList warnings, int threads)
    {
        _table = table;
        _features = features;
        _labeller = labeller;
        _rows = new LabelledRows(features, labeller, withLeaf: false, warnings);
        _rowsWithLeaves = new(() => new LabelledRows(features, labeller, withLeaf: true, warnings));
        _warnings = warnings;
        _threads = threads;
    }

    /// <summary>The clusters. Their centres are in the units that were clustered, after any <see cref="Steps"/>.</summary>
    public SalrModel Model => _labeller.Model;

    /// <summary>
    /// The whole pipeline, from the table's own columns to the labels. It sees one row at a time, and so corrects no batch.
    /// </summary>
    public ITransformer Transformer => Pipeline.Value;

    /// <summary>
    /// Every row with its columns and the sample sheet's, then <c>cluster</c>, <c>confidence</c> and, if any node has been
    /// named, <c>population</c>. FCS channels are compensated and transformed, but no value is corrected for its batch.
    /// </summary>
    public IDataView Rows => _rows;

    /// <summary>
    /// The <see cref="Rows"/> with one more column, <c>leaf</c>: a <see cref="SalrNode.Id"/>, or 0 for no label.
    /// </summary>
    public IDataView RowsWithLeaves => _rowsWithLeaves.Value;

    /// <summary>
    /// The values that were fitted, after all the <see cref="Steps"/>, as a float or double column for each of the model's
    /// features, in the order of <see cref="Rows"/>. Reading them parses nothing. Null if the model was fitted earlier.
    /// </summary>
    public IDataView? Features => Cache;

    /// <summary>The columns that the fit did not cluster on. None are listed if the model was fitted earlier.</summary>
    public IReadOnlyList<LeftColumn> LeftColumns { get; internal init; } = [];

    /// <summary>What was done to the columns before clustering, in words.</summary>
    public IReadOnlyList<string> Steps { get; internal init; } = [];

    /// <summary>The warnings of reading, choosing columns and fitting. Counting or saving the rows may add to them.</summary>
    public IReadOnlyList<string> Warnings => [.. _table.Warnings, .. _warnings.ToArray()];

    internal Lazy<ITransformer> Pipeline { private get; init; } = null!;

    /// <summary>The columns that the pipeline takes.</summary>
    internal DataViewSchema InputSchema { private get; init; } = null!;

    /// <summary>The files besides the table that were read, which no output may replace.</summary>
    internal string?[] OtherInputs { private get; init; } = [];

    internal Func<string, double, double> ToShownUnits { private get; init; } = (_, value) => value;

    internal TableView? Cache { get; init; }

    internal RowLabeller Labeller => _labeller;

    internal int Threads => _threads;

    internal Experiment Experiment => _labeller.Experiment;

    internal string[] FilePaths => [.. _table.View.Files.Select(file => file.Path)];

    private RowFiles RowFiles => new(_table, Model.FeatureNames, _warnings);

    /// <summary>
    /// For each file, its number of rows with each label, from 0 (not labelled) up. This reads the table, unless its rows
    /// have been saved or counted.
    /// </summary>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IReadOnlyList<IReadOnlyList<long>> CountRows(CancellationToken cancellationToken = default) =>
        [.. Count(null, cancellationToken).ByFile.Select(Array.AsReadOnly)];

    /// <summary>
    /// The samples in the order of their first rows, with their counts. It reads as <see cref="CountRows"/> does.
    /// </summary>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IReadOnlyList<TableSample> CountSamples(CancellationToken cancellationToken = default) =>
        [.. Experiment.Samples.Zip(CountLeaves(cancellationToken).ByCluster(Model))
            .Select(pair => new TableSample(pair.First, pair.Second))];

    /// <summary>
    /// Compares each cluster's share in each group with its share in the control, with the sample as the unit. It reads as
    /// <see cref="CountRows"/> does.
    /// </summary>
    /// <remarks>
    /// The test is a logistic regression that allows for variation between samples (Williams, 1982), and for batches.
    /// </remarks>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ArgumentException">The options named no <see cref="ExperimentOptions.Control"/>.</exception>
    public IReadOnlyList<AbundanceChange> TestAbundance(CancellationToken cancellationToken = default)
    {
        Experiment.Options.RequireControl();
        Count(null, cancellationToken);
        return _changes!.AsReadOnly();
    }

    /// <summary>Writes the outputs. None appears, and no earlier file is replaced, until all have been written.</summary>
    /// <param name="outputs">The files to write.</param>
    /// <param name="progress">Hears how far the writing has come.</param>
    /// <param name="cancellationToken">Stops the writing.</param>
    public void Save(
        TableOutputs outputs,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(outputs);
        Check(outputs);
        using var files = new OutputFiles(cancellationToken);
        SampleCounts Counts() => Count(progress, cancellationToken).BySample;

        WriteRows(outputs, files, progress, cancellationToken);
        files.WriteTable(outputs.Centers, () => SummaryTables.Centers(Model, ToShownUnits));
        files.WriteTable(
            outputs.Counts, () => SummaryTables.Counts(Counts().ByCluster(Model), Experiment.Samples.Select(own => own.Name)));
        files.WriteTable(outputs.Tree, () => SummaryTables.Tree(Model.Tree, Counts().ByNode(Model.Tree)));
        files.WriteTable(outputs.Abundance, () => SummaryTables.Abundance(TestAbundance(cancellationToken)));
        files.Write(outputs.Model, stream => new MLContext(0).Model.Save(Transformer, InputSchema, stream));
        files.Commit();
    }

    /// <summary>Frees the copy of the features. The table stays open.</summary>
    public void Dispose() => Cache?.Files[0].Dispose();

    /// <summary>The files that some outputs stand for. FCS rows are a file for each input.</summary>
    internal string?[] Written(TableOutputs outputs) =>
        [.. outputs.Rows is { } rows ? RowFiles.Paths(rows) : [], .. (outputs with { Rows = null }).All];

    /// <summary>Each sample's rows in each leaf. It reads as <see cref="CountRows"/> does.</summary>
    internal SampleCounts CountLeaves(CancellationToken cancellationToken) => Count(null, cancellationToken).BySample;

    /// <summary>
    /// A parallel pass, in which each thread's work must label every row of its cursor. That counts the rows too.
    /// </summary>
    internal T[] Visit<T>(
        string stage,
        IProgress<SalrProgress>? progress,
        Func<TableCursor, RowLabeller.Lane, T> drain,
        CancellationToken cancellation)
    {
        (RowLabeller.Lane Lane, T Result)[] passes = _features.Pass(
            new Workers(_threads, cancellation),
            Passes.Reporter(stage, progress, cancellation),
            (cursor, reader) =>
            {
                var lane = new RowLabeller.Lane(_labeller, reader);
                return (lane, drain(cursor, lane));
            });
        Accept(_labeller.Tally(passes.Select(pass => pass.Lane)));
        return [.. passes.Select(pass => pass.Result)];
    }

    /// <summary>Keeps what a pass over every row counted, and draws the conclusions.</summary>
    internal TableCounts Accept(TableCounts counts)
    {
        if (_counts is null && Experiment.Batches is [] && BatchSigns.Find(counts.ByFile, _table.View.FileNames) is { } sign)
        {
            _warnings.Add(sign);
        }

        if (counts.WarningOfFarRows(_table.View.FileNames) is { } far)
        {
            _warnings.Add(far);
        }

        if (Experiment.Control is { } control)
        {
            var comparison = new GroupComparison(Experiment.Samples, counts.BySample.ByCluster(Model), control);
            _changes = comparison.Changes;
            Array.ForEach([.. comparison.Warnings], _warnings.Add);
            if (_table.Choice.Weight is not null)
            {
                _warnings.Add("Shares and their tests count each row once, whatever its weight.");
            }
        }

        return _counts = counts;
    }

    private void Check(TableOutputs outputs)
    {
        string[] inputs = [.. FilePaths, .. OtherInputs.OfType<string>()];
        outputs.Check(inputs);
        OutputPaths.Check(inputs, Written(outputs));
        if (outputs.Abundance is not null)
        {
            Experiment.Options.RequireControl();
        }
    }

    private void WriteRows(
        TableOutputs outputs, OutputFiles files, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        if (outputs.Rows is not { } path)
        {
            return;
        }

        LabelledRows rows = outputs.Tree is null ? _rows : _rowsWithLeaves.Value;
        int threads = TableWriter.IsText(path) ? _threads : 1;
        LabelledRows.Cursor[] cursors = rows.Open(rows.Schema, threads, Passes.Reporter("Writing", progress, cancellation));
        RowFiles.Write(cursors, path, files.Write, cancellation);
        Accept(rows.Tally(cursors));
    }

    private TableCounts Count(IProgress<SalrProgress>? progress, CancellationToken cancellation) => _counts
        ?? Accept(
            _labeller.Count(_features, new Workers(_threads, cancellation), Passes.Reporter("Counting", progress, cancellation)));
}
