using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO;

/// <summary>
/// One or more files as a data view that reads them as it goes, in bounded memory. Any number of cursors may be open at once.
/// Dispose of it to close the files.
/// </summary>
/// <remarks>
/// Numbers in text files are doubles, and NaN where missing. FCS channels are floats where that loses nothing.
/// Several files are joined by column name, after a first column, <c>file</c>. A cursor that meets a damaged row, or is asked
/// for a number where the file has a word, throws an <see cref="InvalidDataException"/> that names the place.
/// </remarks>
public sealed class Table : IDataView, IDisposable, IThreadSafeView
{
    private readonly WarningList _warnings;

    internal Table(JoinedColumns joined, TableOptions options, WarningList warnings)
    {
        _warnings = warnings;
        Choice = new ColumnChoice(joined, options);
        View = new TableView(joined.Files, Choice.Columns, joined.Sources);
        FeatureNames = [.. Choice.Features.Select(column => Choice.Columns[column].Name)];
        LeftColumns = Choice.Left(Choice.Reasons);
    }

    /// <summary>
    /// The columns to cluster on: those asked for, or else the measurements. Pass them as <see
    /// cref="SalrOptions.FeatureColumnNames"/>.
    /// </summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The other columns.</summary>
    public IReadOnlyList<LeftColumn> LeftColumns { get; }

    /// <summary>The first file's spillover matrix, or null if it has none that would change anything.</summary>
    public Spillover? Spillover => View.Files[0].Spillover is { IsIdentity: false } spillover ? spillover : null;

    /// <summary>What was guessed or skipped in reading. Reading further into a file may add to it.</summary>
    public IReadOnlyList<string> Warnings => _warnings.ToArray();

    /// <inheritdoc/>
    public DataViewSchema Schema => View.Schema;

    /// <inheritdoc/>
    public bool CanShuffle => false;

    internal TableView View { get; }

    internal ColumnChoice Choice { get; }

    /// <inheritdoc/>
    public long? GetRowCount() => View.GetRowCount();

    /// <inheritdoc/>
    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        View.GetRowCursor(columnsNeeded, rand);

    /// <inheritdoc/>
    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        View.GetRowCursorSet(columnsNeeded, n, rand);

    /// <summary>Closes the files.</summary>
    public void Dispose() => Array.ForEach(View.Files, file => file.Dispose());

    internal static Table Open(string[] paths, TableOptions options, CancellationToken cancellationToken)
    {
        options.Validate();
        if (paths.Length == 0 || paths.Any(string.IsNullOrEmpty))
        {
            throw new ArgumentException("Name a file to read.");
        }

        if (OutputPaths.FirstRepeat(paths) is { } repeat)
        {
            throw new ArgumentException($"{repeat} is named twice, so its rows would count twice.");
        }

        var warnings = new WarningList();
        var files = new List<TableFile>();
        try
        {
            foreach (string path in paths)
            {
                cancellationToken.ThrowIfCancellationRequested();
                files.AddRange(FileOpener.Open(path, options, warnings, cancellationToken));
            }

            FileOpener.WarnOfIdleOptions(files, options, warnings);
            return new Table(new JoinedColumns(WrappedFile.Apply([.. files], options)), options, warnings);
        }
        catch
        {
            files.ForEach(file => file.Dispose());
            throw;
        }
    }
}
