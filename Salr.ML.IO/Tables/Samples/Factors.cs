using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>A value for each stratum, given its line of the sheet; the line is empty if there is no sheet.</summary>
internal delegate string Factor(Stratum stratum, string[] line);

/// <summary>
/// Finds what an experiment's options name, in the sheet or the table, and notes the columns that must be read.
/// </summary>
internal sealed class Factors
{
    public const string File = JoinedColumns.FileColumn;
    public const string Well = "well";
    public const string Plate = "plate";

    private readonly TableView _table;
    private readonly TextTable? _sheet;
    private readonly List<int> _read = [];
    private readonly Dictionary<int, string> _roles = [];

    public Factors(TableView table, TextTable? sheet, string? sampleColumn)
    {
        _table = table;
        _sheet = sheet;
        Keys = sheet is null ? [] : FindKeys(sheet, sampleColumn);
    }

    /// <summary>The sheet's columns that say which rows a line is about.</summary>
    public SheetKey[] Keys { get; } = [];

    /// <summary>The table's columns that the factors found so far read, in the order of <see cref="Stratum.Values"/>.</summary>
    public int[] Columns => [.. _read];

    /// <summary>For each of those columns, what it says of a row.</summary>
    public IReadOnlyDictionary<int, string> Roles => _roles;

    public static bool IsWell(string name) => name.EndsWith(Well, StringComparison.OrdinalIgnoreCase);

    /// <summary>The sheet's column of a name, or else the table's.</summary>
    public Factor? Find(string name, string role) => InSheet(name) ?? InTable(name, role);

    /// <summary>The factor that an option names. The option's name is its role.</summary>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public Factor Require(string name, string role) => Find(name, role) ?? throw new ArgumentException(
        $"--{role}: there is no column '{name}' in {(_sheet is null ? "" : $"{_sheet.Path} or ")}{_table.Description}. "
        + $"{ColumnNames.Suggest([.. _sheet?.Columns ?? [], .. _table.Columns], name)} "
        + $"With --{role} {File}, each file is a {role}.");

    public Factor? InSheet(string name) =>
        _sheet is not null && Named(_sheet.Columns, name) is { } column && !Keys.Any(key => key.Column == column)
            ? (_, line) => IsWell(name) ? Spellings.Well(line[column]) : line[column]
            : null;

    /// <summary>The name of a stratum's file, whatever columns there are.</summary>
    public string FileName(Stratum stratum) => _table.FileNames[stratum.File];

    // CellProfiler writes Metadata_Well.
    private static int? Named(ColumnInfo[] columns, string name) =>
        ColumnNames.Find(columns, name) is [int column, ..] ? column
        : ColumnNames.Find(columns, $"Metadata_{name}") is [int prefixed, ..] ? prefixed
        : null;

    private int? StoredColumn(string name) =>
        Named(_table.Columns, name) is { } column && _table.Sources[0][column] != TableView.FileName ? column : null;

    private Factor? InTable(string name, string role)
    {
        if (StoredColumn(name) is { } column)
        {
            int slot = Read(column, role);
            return (stratum, _) => IsWell(name) ? Spellings.Well(stratum.Values[slot]) : stratum.Values[slot];
        }

        return name.Equals(File, StringComparison.OrdinalIgnoreCase) ? (stratum, _) => FileName(stratum)
            : IsWell(name) && _table.Files.All(file => file.DataSet is not null)
                ? (stratum, _) => Spellings.Well(_table.Files[stratum.File].DataSet!)
                : null;
    }

    private int Read(int column, string role)
    {
        if (Array.FindIndex(_table.Sources, sources => sources[column] == TableView.Absent) is >= 0 and int lacking)
        {
            throw new InvalidDataException(
                $"{_table.Files[lacking].Path} has no column '{_table.Columns[column].Name}', which gives each row's {role}.");
        }

        if (_roles.TryAdd(column, role))
        {
            _read.Add(column);
        }

        return _read.IndexOf(column);
    }

    /// <summary>
    /// The sample column and the well, where both tables have them; the plate beside those; and the file, unless those are
    /// within a single one.
    /// </summary>
    private SheetKey[] FindKeys(TextTable sheet, string? sampleColumn)
    {
        string?[] names = [sampleColumn, Well];
        SheetKey[] keys = [.. names.OfType<string>()
            .Where(name => !name.Equals(File, StringComparison.OrdinalIgnoreCase))
            .Select(name => ValueKey(sheet, name)).OfType<SheetKey>()];
        SheetKey? plate = keys.Length > 0 ? ValueKey(sheet, Plate) : null;
        SheetKey? file = keys.Length == 0 || _table.Files.Length > 1 ? FileKey(sheet) : null;
        keys = [.. new[] { file, plate }.OfType<SheetKey>().Concat(keys).DistinctBy(key => key.Column)];
        return keys.Length > 0 ? keys : throw new InvalidDataException(
            $"{sheet.Path} does not say which rows each line is about. It needs a column '{File}', or one that "
            + $"{_table.Description} has too: '{Well}', or the one named by --sample. "
            + $"Its columns are {ColumnNames.List(sheet.Columns.Select(column => column.Name))}.");
    }

    private SheetKey? ValueKey(TextTable sheet, string name) =>
        Named(sheet.Columns, name) is { } column && InTable(name, "sample") is { } value
            ? new SheetKey(
                column,
                IsWell(name) ? KeyKind.Well : KeyKind.Value,
                stratum => value(stratum, []),
                stratum => [value(stratum, [])])
            : null;

    private SheetKey? FileKey(TextTable sheet)
    {
        if ((sheet.Find(File) ?? sheet.Find("file_name") ?? sheet.Find("filename")) is not { } column)
        {
            return null;
        }

        Factor name = InTable(File, "sample")!;
        bool isStored = StoredColumn(File) is not null;
        return new SheetKey(column, KeyKind.File, stratum => name(stratum, []), stratum =>
        {
            TableFile file = _table.Files[stratum.File];
            string path = Path.GetFullPath(file.Path);
            return isStored ? [name(stratum, []), path] : file.DataSet is { } set ? [$"{path}:{set}", set, path] : [path];
        });
    }
}
