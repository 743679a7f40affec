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

    private readonly List<ColumnInfo> _columns = [];

    /// <param name="files">The files.</param>
    /// <param name="samples">The <see cref="Samples"/> of these very files, if they have been taken before.</param>
    public JoinedColumns(TableFile[] files, ColumnSample[]? samples = null)
    {
        Files = files;
        if (files.Length > 1)
        {
            _columns.Add(new ColumnInfo(FileColumn, TextDataViewType.Instance));
        }

        int[][] places = [.. files.Select(Join)];
        Samples = samples ?? [.. _columns.Select(_ => new ColumnSample())];
        Sources = [.. files.Zip(places, Invert)];
        foreach ((TableFile file, int[] place) in samples is null ? files.Zip(places) : [])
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

    /// <summary>
    /// The option that would join a column, which some file lacks, to the one that this file seems to have in its place: on
    /// the same detector, or else under a like name. Null if it has none.
    /// </summary>
    public string? RenameFor(int column)
    {
        int lacking = Array.FindIndex(Sources, file => file[column] == TableView.Absent);
        int having = Array.FindIndex(Sources, file => file[column] >= 0);
        Dictionary<ColumnInfo, int> spare = Enumerable.Range(0, _columns.Count)
            .Where(other => Sources[lacking][other] >= 0 && Sources[having][other] == TableView.Absent)
            .ToDictionary(other => Files[lacking].Columns[Sources[lacking][other]]);
        ColumnInfo wanted = _columns[column];
        string? nearest = ColumnNames.Nearest(spare.Keys, wanted.Name);
        ColumnInfo? twin = spare.Keys.FirstOrDefault(other => wanted.Alias is not null && other.Alias == wanted.Alias)
            ?? spare.Keys.FirstOrDefault(other => other.Name == nearest);
        return twin is null
            ? null
            : RenamedFile.Option(_columns[Math.Max(column, spare[twin])].Name, _columns[Math.Min(column, spare[twin])].Name);
    }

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

        // Markers first, so that no unnamed detector takes the place of one that has only moved.
        MatchRest(byDetector: false);
        MatchRest(byDetector: true);
        foreach ((int index, ColumnInfo column) in own.Index())
        {
            if (places[index] < 0)
            {
                places[index] = _columns.Count;
                _columns.Add(column with { Name = ColumnNames.Unique(column.Name, taken) });
            }
            else
            {
                _columns[places[index]] = _columns[places[index]].Merge(column);
            }
        }

        return places;

        void MatchRest(bool byDetector)
        {
            ColumnInfo[] free = [.. exact.Values.Select(place => byDetector ? known[place] : known[place] with { Alias = null })];
            foreach ((int index, ColumnInfo column) in own.Index().Where(column => places[column.Index] < 0))
            {
                string? match = FindLoosely(free, column.Name, byDetector ? column.Alias : null);
                places[index] = match is not null && exact.Remove(match, out int place) ? place : -1;
            }
        }
    }

    // A detector may carry another stain in another file, so two second names are never matched to each other.
    private static string? FindLoosely(ColumnInfo[] free, string name, string? alias) => ColumnNames.Find(free, name) switch
    {
        [int found] => free[found].Name,
        [] => alias,
        _ => null,
    };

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
        int most = Math.Max(ColumnSample.FewestRows, SampleCells / Math.Max(1, places.Length * Files.Length));
        for (int block = 0, taken = 0; taken < ColumnSample.FewestRows && reader.Load(block); block++)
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
