using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Salr.ML.IO.Formats.Excel;

/// <summary>The filled cells of one sheet, kept in a temporary file until it is known which columns have any.</summary>
internal sealed class SheetCells : IDisposable
{
    public const char Separator = ',';

    /// <summary>Excel's own limits.</summary>
    private const int MostRows = 1 << 20;

    private const int MostColumns = 1 << 14;
    private const int EndOfRow = -1;

    private readonly BufferedStream _spool = new(ByteSource.CreateTemporary(), TableFile.BlockBytes);
    private readonly bool[] _isUsed;
    private readonly bool[] _hasFractions;
    private int _rows;

    private SheetCells(string name, int width)
    {
        Name = name;
        _isUsed = new bool[width];
        _hasFractions = new bool[width];
    }

    public string Name { get; }

    /// <summary>Whether it has several rows and several columns.</summary>
    public bool IsGrid => _rows > 1 && UsedColumns.Count() > 1;

    /// <summary>The columns of the text whose decimal mark is known, since the sheet held numbers there and not text.</summary>
    public HashSet<int> ColumnsWithFractions =>
        [.. UsedColumns.Index().Where(column => _hasFractions[column.Item]).Select(column => column.Index)];

    private IEnumerable<int> UsedColumns => Enumerable.Range(0, _isUsed.Length).Where(column => _isUsed[column]);

    /// <summary>The reader's current sheet, or null if it is empty.</summary>
    public static SheetCells? Read(IExcelDataReader reader, CancellationToken cancellation)
    {
        if (reader.RowCount > MostRows || reader.FieldCount > MostColumns
            || (long)reader.RowCount * reader.FieldCount > Limits.SheetCells)
        {
            throw new InvalidDataException(
                $"Its sheet '{reader.Name}' spans {reader.RowCount} rows of {reader.FieldCount} columns. "
                + $"The limits are {MostRows} rows, {MostColumns} columns and {Limits.SheetCells} cells.");
        }

        var cells = new SheetCells(reader.Name, reader.FieldCount);
        bool isFilled = false;
        try
        {
            cells.Take(reader, cancellation);
            isFilled = cells.UsedColumns.Any();
            return isFilled ? cells : null;
        }
        finally
        {
            if (!isFilled)
            {
                cells.Dispose();
            }
        }
    }

    /// <summary>A line for each row, so that a message's line is the sheet's row.</summary>
    public ByteSource ToCsv(string name)
    {
        FileStream file = ByteSource.CreateTemporary();
        _spool.Position = 0;
        using var input = new BinaryReader(_spool, Encoding.UTF8, leaveOpen: true);
        using (var output = new StreamWriter(file, bufferSize: 1 << 16, leaveOpen: true))
        {
            int[] used = [.. UsedColumns];
            for (int row = 0; row < _rows; row++)
            {
                CopyRow(input, used, output);
            }
        }

        return new ByteSource(name, file);
    }

    public void Dispose() => _spool.Dispose();

    private static void CopyRow(BinaryReader input, int[] used, StreamWriter output)
    {
        int next = input.ReadInt32();
        for (int place = 0; place < used.Length; place++)
        {
            if (used[place] == next)
            {
                output.Write(input.ReadString());
                next = input.ReadInt32();
            }

            output.Write(place + 1 < used.Length ? Separator : '\n');
        }
    }

    private static string? Spell(object? cell) => cell switch
    {
        null => null,
        bool flag => flag ? "true" : "false",
        DateTime date => date.ToString(Utf8Buffer.DateFormat, CultureInfo.InvariantCulture),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => cell.ToString()?.Trim() is [_, ..] text ? Quote(text) : null,
    };

    // A remark is left bare, since only so is it known for one.
    private static string Quote(string text) => text[0] == '#' && !text.AsSpan().ContainsAny(",\"\r\n")
        ? text
        : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private void Take(IExcelDataReader reader, CancellationToken cancellation)
    {
        using var output = new BinaryWriter(_spool, Encoding.UTF8, leaveOpen: true);
        for (; reader.Read(); _rows++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < _isUsed.Length; column++)
            {
                object? cell = reader.GetValue(column);
                if (Spell(cell) is { } text)
                {
                    _isUsed[column] = true;
                    _hasFractions[column] |= cell is double number && !double.IsInteger(number);
                    output.Write(column);
                    output.Write(text);
                }
            }

            output.Write(EndOfRow);

            // One long shared text can fill any number of cells.
            if (_spool.Position > Limits.WorkbookBytes)
            {
                throw new InvalidDataException($"Its cells hold more text than the limit of {Limits.WorkbookBytes >> 20} MB.");
            }
        }
    }
}
