using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// Writes a table's labelled rows: to one file, or as FCS to one for each input, since that is what gets gated.
/// </summary>
/// <param name="table">The inputs.</param>
/// <param name="features">The columns that the model clusters on.</param>
/// <param name="warnings">Takes what a format could not hold.</param>
internal sealed class RowFiles(Table table, IReadOnlyList<string> features, WarningList warnings)
{
    private static readonly string[] s_labels = [LabelledRows.Cluster, LabelledRows.Leaf];

    /// <summary>The files that a name stands for: <c>rows.fcs</c> for several inputs is <c>rows_day1.fcs</c> and so on.</summary>
    public string[] Paths(string path)
    {
        if (!TableWriter.IsFcs(path) || table.View.Files.Length == 1)
        {
            return [path];
        }

        (string stem, string extension) = TableWriter.Split(path);
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return [.. table.View.Files.Zip(table.View.FileNames, SampleName)
            .Select(name => $"{stem}_{ColumnNames.Unique(name, taken)}{extension}")];
    }

    /// <summary>Writes the rows of a set of cursors, and closes them. Only text takes a set of more than one.</summary>
    /// <param name="cursors">The rows.</param>
    /// <param name="path">The name that was asked for.</param>
    /// <param name="write">Makes one of <see cref="Paths"/>, by giving its stream to an action.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public void Write(
        LabelledRows.Cursor[] cursors, string path, Action<string, Action<Stream>> write, CancellationToken cancellation)
    {
        if (!TableWriter.IsFcs(path))
        {
            Func<DataViewSchema.Column, ColumnUse> useOf = TableWriter.UseIn(table, features);
            write(path, stream =>
                TableWriter.Write(
                    [.. cursors], path, stream, column => IsLabel(column) ? ColumnUse.Label : useOf(column), cancellation));
            return;
        }

        using LabelledRows.Cursor cursor = cursors.Single();
        bool hasRow = cursor.MoveNext();
        foreach ((int file, string own) in Paths(path).Index())
        {
            var original = table.View.Files[file].Original as FcsFile;
            List<AddedChannel> channels = Channels(cursor, file, isFcs: original is not null);
            bool isStarted = false;
            write(own, stream =>
                TableWriter.WriteSeeking(own, stream, target => FcsWriter.Write(target, original, channels, MoveInFile)));

            // The cursor is already on a file's first row, since that is how the file before was seen to end.
            bool MoveInFile()
            {
                hasRow = isStarted ? cursor.MoveNext() : hasRow;
                isStarted = true;
                return hasRow && cursor.FileIndex == file;
            }
        }
    }

    /// <summary>A name that is safe in a path, whatever a file's keywords call its data set.</summary>
    private static string SampleName(TableFile file, string shown)
    {
        string stem = TableWriter.Split(Path.GetFileName(Path.TrimEndingDirectorySeparator(file.Path))).Stem;
        string name = file.DataSet is null ? stem : shown == file.DataSet ? shown : $"{stem}_{file.DataSet}";
        return string.Concat(
            name.Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '+' or '.' or ' ' ? letter : '_'));
    }

    private bool IsLabel(DataViewSchema.Column column) =>
        column.Index >= table.View.Columns.Length && s_labels.Contains(column.Name);

    /// <summary>The results, after the columns of an input that has no channels of its own to copy.</summary>
    private List<AddedChannel> Channels(DataViewRow row, int file, bool isFcs)
    {
        int[] sources = table.View.Sources[file];
        var sink = new ChannelSink(row, row.Schema.Where(column => column.Index < sources.Length
            ? !isFcs && sources[column.Index] >= 0
            : IsLabel(column) || column.Name == LabelledRows.Confidence));
        if (sink.LeftOut.Count > 0)
        {
            warnings.Add($"FCS holds only numbers, so these columns were not written: {ColumnNames.List(sink.LeftOut)}.");
        }

        return sink.Channels;
    }
}
