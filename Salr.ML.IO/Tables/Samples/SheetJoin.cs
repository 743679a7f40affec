using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>A column of a sheet that says which rows a line is about.</summary>
/// <param name="Column">The sheet's column.</param>
/// <param name="Kind">What it names.</param>
/// <param name="ValueOf">What the table calls a stratum there.</param>
/// <param name="AliasesOf">Everything that the sheet may call it, the most exact first.</param>
internal sealed record SheetKey(int Column, KeyKind Kind, Func<Stratum, string> ValueOf, Func<Stratum, string[]> AliasesOf)
{
    /// <summary>What all the spellings of a value have in common.</summary>
    public string Root(string value) => Spellings.Loose(Kind switch
    {
        KeyKind.File => Spellings.Stem(Spellings.Parts(value).LastOrDefault("")),
        KeyKind.Well => Spellings.Well(value),
        _ => value,
    });

    /// <summary>How well a cell names a value that has the same root. Cells that say nothing wrong of it score alike.</summary>
    public int Closeness(string cell, string value) => Kind switch
    {
        KeyKind.File => PathCloseness(Spellings.Parts(cell), Spellings.Parts(value)),
        KeyKind.Well => 0,
        _ => cell == value ? 1 : 0,
    };

    // The folders may all differ, as the sheet may have been written on another machine.
    private static int PathCloseness(string[] cell, string[] path)
    {
        const int AllFolders = 1000;
        if (cell.Length == 0 || path.Length == 0)
        {
            return 0;
        }

        int shared = Enumerable.Reverse(cell).Zip(Enumerable.Reverse(path)).Skip(1)
            .TakeWhile(folders => folders.First.Equals(folders.Second, StringComparison.OrdinalIgnoreCase)).Count();
        bool isSameName = cell[^1] == path[^1] || cell[^1] == Spellings.Stem(path[^1]);
        return (2 * (shared == cell.Length - 1 ? AllFolders : shared)) + (isSameName ? 1 : 0);
    }
}

internal enum KeyKind
{
    Value,
    File,
    Well,
}

/// <summary>Finds each stratum's line in a sample sheet.</summary>
internal sealed class SheetJoin
{
    private readonly TextTable _sheet;
    private readonly SheetKey[] _keys;
    private readonly ILookup<string, int> _byRoot;

    public SheetJoin(TextTable sheet, SheetKey[] keys)
    {
        _sheet = sheet;
        _keys = keys;
        _byRoot = Enumerable.Range(0, sheet.Lines.Length).ToLookup(line => Root(Cells(line)));
    }

    /// <summary>The number of each stratum's line.</summary>
    /// <param name="strata">The strata.</param>
    /// <param name="pathOf">The file on disk that holds a stratum.</param>
    /// <param name="warnings">Hears of lines that no row matches.</param>
    /// <exception cref="InvalidDataException">A sample has no line, or has two, or a line fits two samples.</exception>
    public int[] Match(Stratum[] strata, Func<Stratum, string> pathOf, WarningList warnings)
    {
        int[][] found = Array.ConvertAll(strata, BestLines);
        string[] missing = [.. strata.Where((_, index) => found[index].Length == 0).Select(Describe).Distinct()];
        string[] unused = [.. Enumerable.Range(0, _sheet.Lines.Length).Except(found.SelectMany(lines => lines))
            .Select(line => Describe(Cells(line)))];
        if (missing.Length > 0)
        {
            throw new InvalidDataException($"{_sheet.Path} has no line for {ColumnNames.List(missing)}."
                + (unused.Length > 0 ? $" Its lines for {ColumnNames.List(unused)} match no rows." : ""));
        }

        string[] repeated = [.. strata.Where((_, index) => found[index].Length > 1).Select(Describe).Distinct()];
        if (repeated.Length > 0)
        {
            throw new InvalidDataException(
                $"{_sheet.Path} lists {ColumnNames.List(repeated)} twice or more. Give each sample one line.");
        }

        int[] lines = Array.ConvertAll(found, own => own[0]);
        RequireOneOwner(strata, lines, pathOf);
        if (unused.Length > 0)
        {
            warnings.Add($"{_sheet.Path} has lines that match no rows: {ColumnNames.List(unused)}.");
        }

        return lines;
    }

    private string[] Cells(int line) => Array.ConvertAll(_keys, key => _sheet.Lines[line][key.Column]);

    private string Root(string[] values) => string.Join('\0', _keys.Zip(values, (key, value) => key.Root(value)));

    private string Describe(Stratum stratum) => Describe(Array.ConvertAll(_keys, key => key.ValueOf(stratum)));

    private string Describe(string[] values) =>
        string.Join(" ", _keys.Zip(values, (key, value) => $"{_sheet.Columns[key.Column].Name} '{value}'"));

    /// <summary>The lines that name a stratum best, under the first of its aliases that any line has.</summary>
    private int[] BestLines(Stratum stratum)
    {
        string[][] aliases = Array.ConvertAll(_keys, key => key.AliasesOf(stratum));
        for (int choice = 0; choice < aliases.Max(own => own.Length); choice++)
        {
            string[] values = Array.ConvertAll(aliases, own => own[Math.Min(choice, own.Length - 1)]);
            if (_byRoot[Root(values)].GroupBy(line => Closeness(line, values)).MaxBy(lines => lines.Key) is { } best)
            {
                return [.. best];
            }
        }

        return [];
    }

    private int Closeness(int line, string[] values) =>
        _keys.Select((key, index) => key.Closeness(_sheet.Lines[line][key.Column], values[index])).Sum();

    /// <summary>Loose matching must not hand one sample's line to another. A file's data sets may share its line.</summary>
    private void RequireOneOwner(Stratum[] strata, int[] lines, Func<Stratum, string> pathOf)
    {
        foreach (IGrouping<int, Stratum> owners in strata.Index().GroupBy(own => lines[own.Index], own => own.Item))
        {
            Stratum[] distinct = [.. owners.DistinctBy(stratum => string.Join('\0', _keys.Select(key =>
                key.AliasesOf(stratum).Length > 1 ? pathOf(stratum) : key.ValueOf(stratum))))];
            if (distinct.Length > 1)
            {
                throw new InvalidDataException(
                    $"In {_sheet.Path}, the line for {Describe(Cells(owners.Key))} fits both {Describe(distinct[0])} and "
                    + $"{Describe(distinct[1])}. Give each a line that spells it in full.");
            }
        }
    }
}
