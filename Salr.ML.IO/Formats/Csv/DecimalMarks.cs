namespace Salr.ML.IO.Formats.Csv;

/// <summary>
/// Decides how each column of a text file spells its numbers: from its own cells if they tell, or else from the other
/// columns'.
/// </summary>
internal static class DecimalMarks
{
    private static readonly NumberFormat s_point = NumberFormat.Point with { IsGrouped = true };
    private static readonly NumberFormat s_comma = NumberFormat.Comma with { IsGrouped = true };

    public static NumberFormat[] Choose(
        SampleRow[] rows, ColumnInfo[] columns, byte separator, char? given, IReadOnlySet<int>? pointColumns, string path,
        WarningList warnings)
    {
        int[] leanings = [.. Enumerable.Range(0, columns.Length).Select(column => rows.Sum(row => Leaning(row[column])))];
        int overall = leanings.Sum(Math.Sign);
        var formats = new NumberFormat[columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            int leaning = pointColumns?.Contains(column) == true ? 1
                : given is not null ? (given == '.' ? 1 : -1)
                : leanings[column] != 0 ? leanings[column]
                : overall;
            if (leaning == 0)
            {
                leaning = Settle(rows, column, columns[column].Name, separator, path, warnings);
            }

            NumberFormat plain = leaning > 0 ? NumberFormat.Point : NumberFormat.Comma;
            NumberFormat grouped = plain with { IsGrouped = true };
            string? example = rows.Select(row => row[column]).FirstOrDefault(cell => !plain.Reads(cell) && grouped.Reads(cell));
            formats[column] = example is null ? plain : grouped;
            if (given is null && example is not null)
            {
                warnings.Add(
                    $"{path}: in column '{columns[column].Name}', '{example}' was read as having its thousands set apart.");
            }
            else if (given is null && leaning < 0 && overall > 0)
            {
                warnings.Add($"{path}: column '{columns[column].Name}' was read with a decimal comma, unlike the others.");
            }
        }

        return formats;
    }

    /// <summary>1 if only a decimal point explains the cell, -1 if only a decimal comma does, 0 if both or neither do.</summary>
    private static int Leaning(string cell) =>
        cell.AsSpan().ContainsAny('.', ',') ? (s_point.Reads(cell) ? 1 : 0) - (s_comma.Reads(cell) ? 1 : 0) : 0;

    /// <summary>For a file whose only marks are as in 1,234 or 1.234, which either format reads.</summary>
    private static int Settle(SampleRow[] rows, int column, string name, byte separator, string path, WarningList warnings)
    {
        SampleRow? marked = Array.Find(rows, row => row[column].AsSpan().ContainsAny('.', ',') && s_point.Reads(row[column]));
        if (marked is null)
        {
            return separator == ';' ? -1 : 1;
        }

        bool hasComma = marked[column].Contains(',');
        string doubt = $"{path}, line {marked.Line}, column '{name}': '{marked[column]}' may have decimals or thousands.";
        if (separator == ';')
        {
            warnings.Add($"{doubt} It was read as decimals; if that is wrong, give --decimal.");
        }
        else if (hasComma)
        {
            throw new InvalidDataException(
                $"{doubt} Say which mark is the decimal one, with --decimal point or --decimal comma.");
        }

        return hasComma ? -1 : 1;
    }
}
