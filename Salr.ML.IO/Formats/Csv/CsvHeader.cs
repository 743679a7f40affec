using System.Text.RegularExpressions;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>Finds the column names of a text file, and the row on which its data starts.</summary>
internal sealed partial class CsvHeader
{
    private readonly List<SampleRow> _rows;
    private readonly int _width;
    private readonly int[] _numberColumns;
    private readonly string _path;
    private readonly WarningList _warnings;

    public CsvHeader(CsvSample sample, bool? hasHeader, string path, WarningList warnings)
    {
        _rows = sample.Rows;
        _width = sample.Width;
        _path = path;
        _warnings = warnings;
        SampleRow[] last = [.. _rows.Where(row => row.Cells.Length == _width).TakeLast(20)];
        _numberColumns = [.. Enumerable.Range(0, _width).Where(column => HoldsNumbers(last, column))];

        int first = FindFirstRow(hasHeader != false);
        bool isNamed = hasHeader ?? IsHeader(first);
        if (!isNamed && hasHeader is null && first > 0 && IsSplitColumn(_rows[first - 1]))
        {
            throw TooFewNames(_rows[first - 1]);
        }

        FirstDataRow = isNamed ? first + 1 : first;
        SampleRow? groups = isNamed && first > 0 && IsGroupRow(_rows[first - 1], _rows[first]) ? _rows[first - 1] : null;
        WarnOfTitle(groups is null ? first : first - 1);
        if (isNamed && FirstDataRow < _rows.Count - 1 && IsUnits(_rows[FirstDataRow]))
        {
            warnings.Add($"{path}, line {_rows[FirstDataRow++].Line} was taken for a row of units, and skipped.");
        }

        if (!isNamed && hasHeader is null)
        {
            warnings.Add(
                $"{path} seems to have no header, so its columns are column1, column2 and so on. If it has one, "
                + "give --header yes.");
        }

        Columns = Name(isNamed ? Align(_rows[first]) : [.. Enumerable.Range(1, _width).Select(NumberedName)], groups);
    }

    public ColumnInfo[] Columns { get; }

    /// <summary>An index into the sample's rows, or their count if there is no data.</summary>
    public int FirstDataRow { get; }

    private IEnumerable<SampleRow> Data => _rows.Skip(FirstDataRow);

    private static string NumberedName(int number) => $"column{number}";

    private static bool IsWord(string cell) => !NumberFormat.IsMissing(cell) && !NumberFormat.IsAnyNumber(cell);

    private static int Distinct(SampleRow row) => row.Cells.Where(cell => cell.Length > 0).Distinct().Count();

    private static bool HoldsNumbers(SampleRow[] rows, int column)
    {
        int numbers = rows.Count(row => NumberFormat.IsAnyNumber(row[column]));
        return numbers > 0 && numbers >= rows.Skip(1).Count(row => IsWord(row[column]));
    }

    /// <summary>The header if there is one, or else the first row of data.</summary>
    private int FindFirstRow(bool mayBeNames)
    {
        int data = _rows.FindIndex(row => !row.IsRemark && IsFull(row) && 2 * Numbers(row) > _numberColumns.Length);
        int names = mayBeNames ? _rows.FindIndex(0, data < 0 ? _rows.Count : data, IsNames) : -1;
        if (names < 0)
        {
            return Math.Max(0, _rows.FindIndex(row => Fits(row) && !row.IsRemark && (IsFull(row) || IsSparseData(row))));
        }

        while (names + 1 < _rows.Count && IsNames(_rows[names + 1]) && !IsUnits(_rows[names + 1])
            && YieldsTo(_rows[names], _rows[names + 1]))
        {
            names++;
        }

        return names;
    }

    // R leaves out the name of its index column, and some programs end only the data rows with a separator, or only the header.
    private bool Fits(SampleRow row) => row.Cells.Length >= _width - 1;

    private bool IsFull(SampleRow row) => Fits(row) && (2 * row.Filled > _width || row.Cells is ["", _]);

    private int Numbers(SampleRow row) => _numberColumns.Count(column => NumberFormat.IsAnyNumber(row[column]));

    private bool IsSparseData(SampleRow row) => row.Cells.Length == _width && (Numbers(row) > 0 || row.Filled > 1);

    private bool IsNames(SampleRow row) =>
        IsFull(row) && Numbers(row) == 0 && (_numberColumns.Length == 0 || _numberColumns.Any(column => IsWord(row[column])));

    private static bool YieldsTo(SampleRow upper, SampleRow lower) =>
        upper.IsRemark || lower.Line > upper.Line + 1 || Distinct(lower) > Distinct(upper);

    private bool IsUnits(SampleRow row) =>
        _numberColumns.Any(column => row[column].Length > 0) && Numbers(row) == 0 && row.Cells.All(cell => Unit().IsMatch(cell));

    private bool IsHeader(int index)
    {
        // A DataFrame without names is saved under the header 0,1,2.
        SampleRow row = _rows[index];
        string[] cells = [.. row.Cells.SkipWhile(cell => cell.Length == 0)];
        bool isCounting = cells.Length > 1 && cells.Index().All(cell => cell.Item == $"{cell.Index}");
        bool isAboveFractions = _rows.Skip(index + 1).Any(other => other.Cells.Any(cell => cell.Contains('.')));
        return _numberColumns.Length == 0
            || row.Cells.Length < _width
            || _numberColumns.Any(column => IsWord(row[column]))
            || (isCounting && (isAboveFractions || cells.Length > 2));
    }

    /// <summary>
    /// CellProfiler writes each measurement's object above it. A spreadsheet writes a group's name once, above its first
    /// column.
    /// </summary>
    private static bool IsGroupRow(SampleRow upper, SampleRow names) =>
        upper.Cells.Length == names.Cells.Length && upper.Line == names.Line - 1 && !upper.IsRemark && upper.Filled > 1
        && Distinct(upper) < upper.Cells.Length && (upper.Filled == names.Filled || Distinct(names) < names.Filled);

    /// <summary>Whether one name stands above pairs of whole numbers, as it does above one column with decimal commas.</summary>
    private bool IsSplitColumn(SampleRow above) =>
        _width == 2 && above is { Cells.Length: 1, IsRemark: false } && _rows[^1].Cells.All(cell => long.TryParse(cell, out _));

    private InvalidDataException TooFewNames(SampleRow header) =>
        new($"{_path}, line {header.Line}: the rows below have {_width} fields, but the header names {header.Cells.Length}. "
            + "If the numbers hold commas or spaces, give --separator ';'. If the line is a title, give --header no.");

    private void WarnOfTitle(int rows)
    {
        if (_rows.Take(rows).LastOrDefault(row => !row.IsRemark) is { } last)
        {
            _warnings.Add($"{_path}: the text above the table, down to line {last.Line}, was skipped.");
        }
    }

    /// <summary>A name for each field of the data, without the empty ones that a trailing separator makes.</summary>
    private List<string> Align(SampleRow header)
    {
        List<string> names = [.. header.Cells];
        if (header.IsRemark && names[0].StartsWith("# ", StringComparison.Ordinal)
            && !names[0].StartsWith("# of ", StringComparison.Ordinal))
        {
            // NumPy writes its header as a comment.
            names[0] = names[0][2..];
        }

        if (names.Count == _width - 1 && Data.Any(row => row[_width - 1].Length > 0))
        {
            // R numbers its rows from 1, or quotes names for them. Anything else is a header that has lost a name.
            bool isIndex = Data.CountBy(row => row[0]).All(pair => pair.Value == 1 && !pair.Key.Contains('.'));
            if (!isIndex || (names.Count == 1 && Data.First()[0] != "1"))
            {
                throw TooFewNames(header);
            }

            names.Insert(0, "");
        }

        while (names is [_, .., ""] && Data.All(row => row[names.Count - 1].Length == 0))
        {
            names.RemoveAt(names.Count - 1);
        }

        return names;
    }

    private ColumnInfo[] Name(List<string> names, SampleRow? groups)
    {
        var taken = new HashSet<string>();
        var columns = new ColumnInfo[names.Count];
        string group = "";
        foreach ((int index, string name) in names.Index())
        {
            group = groups?[index] is { Length: > 0 } named ? named : group;
            string full = name.Length == 0 ? (index == 0 ? "index" : NumberedName(index + 1))
                : group.Length > 0 ? $"{group}_{name}"
                : name;
            string unique = ColumnNames.Unique(full, taken);
            if (unique != full)
            {
                _warnings.Add($"{_path} has more than one column '{full}'. The later ones are numbered, as in '{full}_2'.");
            }

            columns[index] = new ColumnInfo(unique, Type: null) { Alias = group.Length > 0 ? name : null };
        }

        return columns;
    }

    [GeneratedRegex(
        @"^(|-|\(.*\)|\[.*\]|units?|%|°[CF]?|deg|rad|px|pixels?|a\.?u\.?|counts?|min|h|ratio|([kcmµμunp]?(m|g|s|l|L|M|V|Hz|Pa|mol)(\^?[23²³])?/?){1,2})$")]
    private static partial Regex Unit();
}
