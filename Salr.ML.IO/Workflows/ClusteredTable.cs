using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Workflows;

namespace Salr.ML.IO;

/// <summary>
/// A table and the model that labels it. The labels are computed as the rows are read, so the table must stay open.
/// Dispose of this to free the copy of the features that a fit keeps.
/// </summary>
public sealed class ClusteredTable : IDisposable
{
    private readonly Table _table;
    private readonly Lazy<ITransformer> _transformer;
    private readonly DataViewSchema _inputSchema;
    private readonly LabelledRows _rows;
    private readonly WarningList _warnings;
    private readonly int _threads;
    private long[][]? _counts;

    internal ClusteredTable(
        Table table,
        SalrModel model,
        Lazy<ITransformer> transformer,
        DataViewSchema inputSchema,
        LabelledRows rows,
        WarningList warnings,
        int threads)
    {
        _table = table;
        Model = model;
        _transformer = transformer;
        _inputSchema = inputSchema;
        _rows = rows;
        _warnings = warnings;
        _threads = threads;
    }

    /// <summary>The clusters. Their centres are in the units that were clustered, after any <see cref="Steps"/>.</summary>
    public SalrModel Model { get; }

    /// <summary>The whole pipeline, from the table's own columns to the labels.</summary>
    public ITransformer Transformer => _transformer.Value;

    /// <summary>
    /// Every row with its columns, then <c>cluster</c> and <c>confidence</c>. FCS channels are as the <see cref="Steps"/>
    /// leave them.
    /// </summary>
    public IDataView Rows => _rows;

    /// <summary>
    /// The values that were fitted, as a float or double column for each of the model's features, in the order of <see
    /// cref="Rows"/>.
    /// Reading them parses nothing. Null if the model was fitted earlier.
    /// </summary>
    public IDataView? Features => Cache;

    /// <summary>The columns that the fit did not cluster on. None are listed if the model was fitted earlier.</summary>
    public IReadOnlyList<LeftColumn> LeftColumns { get; internal init; } = [];

    /// <summary>What was done to the columns before clustering, in words.</summary>
    public IReadOnlyList<string> Steps { get; internal init; } = [];

    /// <summary>The warnings of reading, choosing columns and fitting.</summary>
    public IReadOnlyList<string> Warnings => [.. _table.Warnings, .. _warnings.ToArray()];

    internal TableView? Cache { get; init; }

    internal string[] FilePaths => [.. _table.View.Files.Select(file => file.Path)];

    /// <summary>The file that the model came from, which no output may replace.</summary>
    internal string? ModelPath { get; init; }

    internal Func<double, double> ToShownUnits { get; init; } = value => value;

    private RowFiles RowFiles => new(_table, Model.FeatureNames, _warnings);

    /// <summary>
    /// For each file, its number of rows with each label, from 0 (not labelled) up. This reads the table, unless its rows
    /// have been saved.
    /// </summary>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IReadOnlyList<IReadOnlyList<long>> CountRows(CancellationToken cancellationToken = default) =>
        [.. Count(null, cancellationToken).Select(Array.AsReadOnly)];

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
        string[] inputs = [.. FilePaths.Append(ModelPath).OfType<string>()];
        outputs.Check(inputs);
        OutputPaths.Check(inputs, RowPaths(outputs.Rows));
        var files = new List<AtomicFile>();
        try
        {
            if (outputs.Rows is { } rows)
            {
                WriteRows(rows, (path, write) => Write(path, (_, stream) => write(stream)), progress, cancellationToken);
            }

            WriteTable(outputs.Centers, () => SummaryTables.Centers(Model, ToShownUnits));
            WriteTable(outputs.Counts, () => SummaryTables.Counts(Count(progress, cancellationToken), _table.View.FileNames));
            Write(outputs.Model, (_, stream) => new MLContext(0).Model.Save(Transformer, _inputSchema, stream));
            cancellationToken.ThrowIfCancellationRequested();
            files.ForEach(file => file.Commit());
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        void WriteTable(string? path, Func<IDataView> make) =>
            Write(path, (name, stream) => TableWriter.Write(make(), name, stream, threads: 1, cancellationToken));

        void Write(string? path, Action<string, Stream> write)
        {
            if (path is not null)
            {
                files.Add(new AtomicFile(path));
                write(path, files[^1].Stream);
                files[^1].Close();
            }
        }
    }

    /// <summary>Frees the copy of the features. The table stays open.</summary>
    public void Dispose() => Cache?.Files[0].Dispose();

    /// <inheritdoc cref="RowFiles.Paths"/>
    internal string[] RowPaths(string? path) => path is null ? [] : RowFiles.Paths(path);

    private void WriteRows(
        string path, Action<string, Action<Stream>> write, IProgress<SalrProgress>? progress, CancellationToken cancellationToken)
    {
        int threads = TableWriter.IsText(path) ? _threads : 1;
        LabelledRows.Cursor[] cursors = _rows.Open(
            _rows.Schema,
            threads,
            Passes.Reporter("Writing", progress, cancellationToken));
        RowFiles.Write(cursors, path, write, cancellationToken);
        _counts = _rows.Tally(cursors);
    }

    private long[][] Count(IProgress<SalrProgress>? progress, CancellationToken cancellationToken)
    {
        if (_counts is null)
        {
            LabelledRows.Cursor[] cursors = [];
            Passes.Run(
                onBlock => cursors = _rows.Open([], _threads, onBlock),
                new Workers(_threads, cancellationToken),
                Passes.Reporter("Counting", progress, cancellationToken),
                Drain);
            _counts = _rows.Tally(cursors);
        }

        return _counts;
    }

    private static void Drain(DataViewRowCursor cursor)
    {
        while (cursor.MoveNext())
        {
            // The cursor counts as it goes.
        }
    }
}
