using Microsoft.ML.Data;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>The columns of several files, matched by name, with a sample of each.</summary>
internal sealed class JoinedColumns
{
    public const string FileColumn = "file";

    /// <summary>
    /// Cells to sample from each file. More would type sparse columns better, and open large files more slowly.
    /// </summary>
    private const int SampleCells = 200_000;

    private const int FewestSampleRows = 100;

    private readonly List<ColumnInfo> _columns = [];

    public JoinedColumns(TableFile[] files)
    {
        Files = files;
        if (files.Length > 1)
        {
            _columns.Add(new ColumnInfo(FileColumn, TextDataViewType.Instance));
        }

        int[][] places = [.. files.Select(Join)];
        Samples = [.. _columns.Select(_ => new ColumnSample())];
        Sources = [.. files.Zip(places, Invert)];
        foreach ((TableFile file, int[] place) in files.Zip(places))
        {
            Sample(file, place);
        }
    }

    public TableFile[] Files { get; }

    public IReadOnlyList<ColumnInfo> Columns => _columns;

    public ColumnSample[] Samples { get; }

    /// <inheritdoc cref="TableView.Sources"/>
    public int[][] Sources { get; }

    /// <summary>The name that an input's column takes when the output needs its own for something else.</summary>
    public static string Displaced(string name) => $"input_{name}";

    public TableFile? FirstWithout(int column) =>
        Files.Where((_, file) => Sources[file][column] == TableView.Absent).FirstOrDefault();

    /// <summary>Finds or adds each of a file's columns, and returns their places.</summary>
    private int[] Join(TableFile file)
    {
        int reserved = Files.Length > 1 ? 1 : 0;
        ColumnInfo[] known = [.. _columns];
        var exact = known.Index().Skip(reserved).ToDictionary(column => column.Item.Name, column => column.Index);
        var taken = new HashSet<string>(known.Select(column => column.Name));
        ColumnInfo[] own = [.. file.Columns.Select(column =>
            reserved > 0 && column.Name.Equals(FileColumn, StringComparison.OrdinalIgnoreCase)
                ? column with { Name = Displaced(column.Name) }
                : column)];
        int[] places = [.. own.Select(column => exact.Remove(column.Name, out int place) ? place : -1)];
        foreach ((int index, ColumnInfo column) in own.Index())
        {
            places[index] = places[index] < 0 && exact.Count > 0 ? FindLoosely(known, column, exact) : places[index];
            if (places[index] < 0)
            {
                places[index] = _columns.Count;
                _columns.Add(column with { Name = ColumnNames.Unique(column.Name, taken) });
            }
            else
            {
                _columns[places[index]] = Merge(_columns[places[index]], column);
            }
        }

        return places;
    }

    // A detector may carry another stain in another file, so two second names are never matched to each other.
    private static int FindLoosely(ColumnInfo[] known, ColumnInfo column, Dictionary<string, int> unclaimed)
    {
        int[] found = ColumnNames.Find(known, column.Name);
        found = found.Length == 0 && column.Alias is { } alias && unclaimed.TryGetValue(alias, out int named) ? [named] : found;
        return found is [int place] && unclaimed.Remove(known[place].Name) ? place : -1;
    }

    private static ColumnInfo Merge(ColumnInfo first, ColumnInfo second) =>
        Equals(first.Type, second.Type)
            ? first
            : first with { Type = first.IsNumber && second.IsNumber ? NumberDataViewType.Double : null };

    private int[] Invert(TableFile file, int[] places)
    {
        int[] sources = [.. _columns.Select((_, column) =>
            column == 0 && Files.Length > 1 ? TableView.FileName : TableView.Absent)];
        foreach ((int own, int place) in places.Index())
        {
            sources[place] = own;
        }

        return sources;
    }

    private void Sample(TableFile file, int[] places)
    {
        using BlockReader reader = file.OpenReader();
        int most = Math.Max(FewestSampleRows, SampleCells / Math.Max(1, places.Length * Files.Length));
        for (int block = 0, taken = 0; taken < FewestSampleRows && reader.Load(block); block++)
        {
            int rows = Math.Min(reader.Rows, most);
            foreach ((int own, int place) in places.Index())
            {
                bool isText = file.Columns[own].Type is null;
                for (int row = 0; row < rows; row++)
                {
                    Samples[place].Add(reader, row, own, isText);
                }
            }

            taken += rows;
        }
    }
}
