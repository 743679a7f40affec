using System.Buffers;
using System.Numerics;
using Microsoft.ML;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>Spells the rows of one cursor as delimited text.</summary>
internal sealed class CsvRowFormatter : ICellSink
{
    private static readonly SearchValues<byte> s_needsQuotes = SearchValues.Create(",;\t\"\r\n"u8);

    private readonly List<Action<Utf8Buffer>> _cells = [];
    private readonly Utf8Buffer _scratch = new();
    private readonly byte _separator;

    public CsvRowFormatter(DataViewRow row, byte separator)
    {
        _separator = separator;
        foreach (DataViewSchema.Column column in OutputCells.Visible(row.Schema))
        {
            int index = column.Index;
            if (row is IWrittenRow written && written.HasSpelling(index))
            {
                _cells.Add(output => AppendText(written.Spelling(index), output));
            }
            else
            {
                OutputCells.Connect(row, column, this);
            }
        }
    }

    public static Utf8Buffer Header(DataViewSchema schema, byte separator)
    {
        var header = new Utf8Buffer();
        var scratch = new Utf8Buffer();
        foreach (string name in OutputCells.Names(schema))
        {
            AppendText(scratch.Clear().Append(name).Span, header);
            header.Append(separator);
        }

        header.Span[^1] = (byte)'\n';
        return header;
    }

    public void AppendRow(Utf8Buffer output)
    {
        foreach (Action<Utf8Buffer> cell in _cells)
        {
            cell(output);
            output.Append(_separator);
        }

        output.Span[^1] = (byte)'\n';
    }

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : unmanaged, INumberBase<T> =>
        Add(getter, (value, output) => output.Format(value));

    public void AddBoolean(ValueGetter<bool> getter) =>
        Add(getter, (value, output) => output.Append(value ? "true"u8 : "false"u8));

    public void AddDate(ValueGetter<DateTime> getter) =>
        Add(getter, (value, output) => output.Format(value, Utf8Buffer.DateFormat));

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter) =>
        Add(getter, (value, output) => AppendText(_scratch.Clear().Append(value.Span).Span, output));

    private void Add<T>(ValueGetter<T> getter, Action<T, Utf8Buffer> append)
        where T : struct
    {
        T value = default;
        _cells.Add(output =>
        {
            getter(ref value);
            append(value, output);
        });
    }

    private static void AppendText(ReadOnlySpan<byte> text, Utf8Buffer output)
    {
        if (text.IsEmpty)
        {
            return;
        }

        // A leading # is quoted so that the row is not read back as a comment.
        bool isQuoted = text.ContainsAny(s_needsQuotes) || text[0] is (byte)' ' or (byte)'#' || text[^1] == ' ';
        if (isQuoted)
        {
            output.Append((byte)'"');
        }

        if (IsFormula(text))
        {
            output.Append((byte)'\'');
        }

        for (int quote; isQuoted && (quote = text.IndexOf((byte)'"')) >= 0; text = text[(quote + 1)..])
        {
            output.Append(text[..quote]).Append("\"\""u8);
        }

        output.Append(text);
        if (isQuoted)
        {
            output.Append((byte)'"');
        }
    }

    /// <summary>
    /// Whether a spreadsheet would run the text. A signed number or a bare dash is harmless, and stays as it is.
    /// </summary>
    private static bool IsFormula(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> start = text[0] > ' ' ? text : text.TrimStart(" \t\r\n"u8);
        return start switch
        {
            [(byte)'=' or (byte)'@', ..] => true,
            [(byte)'+' or (byte)'-', ..] => !NumberFormat.IsPlain(start) && start.ContainsAnyExcept("+-"u8),
            _ => false,
        };
    }
}
