using Microsoft.ML;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>Files, one after another, as a data view.</summary>
internal sealed class TableView : IDataView
{
    /// <summary>In <see cref="Sources"/>: the file lacks the column.</summary>
    public const int Absent = -1;

    /// <summary>In <see cref="Sources"/>: the column holds the file's name.</summary>
    public const int FileName = -2;

    public TableView(TableFile[] files, ColumnInfo[] columns, int[][] sources)
    {
        Files = files;
        Columns = columns;
        Sources = sources;
        FileNames = NameFiles(files);
        var schema = new DataViewSchema.Builder();
        Array.ForEach(columns, column => schema.AddColumn(column.Name, column.Type));
        Schema = schema.ToSchema();
    }

    public TableFile[] Files { get; }

    /// <summary>A short name for each file or data set, unlike the others'.</summary>
    public string[] FileNames { get; }

    public ColumnInfo[] Columns { get; }

    /// <summary>For each file and each column of the view, the file's own column.</summary>
    public int[][] Sources { get; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    /// <summary>The files, for a message.</summary>
    public string Description => ColumnNames.List(Files.Select(file => file.Path).Distinct());

    /// <summary>One file, with all its columns.</summary>
    public static TableView Of(TableFile file) => new([file], [.. file.Columns], [[.. Enumerable.Range(0, file.Columns.Count)]]);

    public long? GetRowCount() => Files.All(file => file.RowCount is not null) ? Files.Sum(file => file.RowCount) : null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        Open(columnsNeeded, 1)[0];

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Open(columnsNeeded, n)];

    /// <summary>Up to so many cursors, which share the blocks in turn.</summary>
    /// <param name="columns">The columns that they may be asked for.</param>
    /// <param name="most">The most cursors to open.</param>
    /// <param name="onBlock">Hears, at each block, roughly how much of the table lies behind it. It may throw, to stop.</param>
    public TableCursor[] Open(IEnumerable<DataViewSchema.Column>? columns, int most, Action<double>? onBlock = null)
    {
        var active = new bool[Columns.Length];
        foreach (DataViewSchema.Column column in columns ?? [])
        {
            active[column.Index] = true;
        }

        double blocks = Math.Max(1, Files.Sum(file => (long)file.BlockCount));
        int count = (int)Math.Clamp(most, 1, blocks);
        int started = 0;
        Action report = () => onBlock?.Invoke(Math.Min(1, (Interlocked.Increment(ref started) - 1) / blocks));
        return [.. Enumerable.Range(0, count).Select(lane => new TableCursor(this, active, lane, count, report))];
    }

    /// <summary>Only some of the columns.</summary>
    public TableView Select(int[] columns) =>
        new(
            Files, [.. columns.Select(column =>
                Columns[column])], [.. Sources.Select(file => columns.Select(column => file[column]).ToArray())]);

    private static string[] NameFiles(TableFile[] files)
    {
        string[] paths = [.. files.Select(file => file.Path).Distinct()];
        bool areShortNamesUnique = paths.DistinctBy(ShortName).Count() == paths.Length;
        return [.. files.Select(file =>
        {
            string name = areShortNamesUnique ? ShortName(file.Path) : file.Path;
            return file.DataSet is null ? name : paths.Length == 1 ? file.DataSet : $"{name}:{file.DataSet}";
        })];

        static string ShortName(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
    }
}
