using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>
/// Splits UTF-8 text into records and fields. A quote counts only at the start of a field, as in spreadsheets, so the inch
/// mark in <c>5" dish</c> swallows nothing. The same rule finds where a file can be cut into blocks for several threads.
/// </summary>
/// <remarks>
/// This is not left to a CSV library. None offers the cut, and the two must agree. Sep 0.18 silently joins the rows between
/// two inch marks; Sylvan 1.4 splits <c>a, "x,y"</c> into three fields; and both first convert the text to UTF-16, so that on
/// one thread they parse numbers at two thirds and four fifths of this speed.
/// </remarks>
internal sealed class CsvRecords(byte separator, string name)
{
    /// <summary>The separator of a file with one column. No UTF-8 text holds this byte.</summary>
    public const byte NoSeparator = 0xFF;

    private const byte Quote = (byte)'"';
    private const byte Space = (byte)' ';
    private const byte Return = (byte)'\r';
    private const byte Feed = (byte)'\n';

    private byte[] _text = [];
    private int _length;
    private int _at;
    private long _nextLine;
    private (int Start, int Length)[] _fields = new (int, int)[1024];

    /// <summary>How many fields are held, of all the records read since <see cref="Start"/>.</summary>
    public int FieldCount { get; private set; }

    /// <summary>The line on which the last record began.</summary>
    public long Line { get; private set; }

    /// <summary>Where the next record begins.</summary>
    public int Offset => Math.Min(_at, _length);

    /// <summary>Whether the last record began with <c>#</c> or a Markdown fence.</summary>
    public bool IsRemark { get; private set; }

    public ReadOnlySpan<byte> this[int field] => _text.AsSpan(_fields[field].Start, _fields[field].Length);

    /// <summary>The length of the whole records at the start of some text that is followed by more; 0 if there is none.</summary>
    public static int WholeLength(ReadOnlySpan<byte> text, byte separator)
    {
        // A last return may be the first half of a line end.
        text = text is [.., Return] ? text[..^1] : text;
        int whole = 0;
        for (int at = 0; ;)
        {
            int found = text[at..].IndexOf(Quote);
            int quote = found < 0 ? text.Length : at + found;
            int lineEnd = text[at..quote].LastIndexOfAny(Return, Feed);
            whole = lineEnd < 0 ? whole : at + lineEnd + 1;
            if (found < 0)
            {
                return whole;
            }

            ReadOnlySpan<byte> before = separator == Space ? text[..quote] : text[..quote].TrimEnd(Space);
            bool opensField = before is [] or [.., Return or Feed] || before[^1] == separator;
            at = (opensField ? ClosingQuote(text, quote) : quote) + 1;
            if (at == 0)
            {
                return whole;
            }
        }
    }

    /// <summary>Begins on whole records. Quoted fields are unescaped in place, so the text is changed.</summary>
    public void Start(byte[] text, int length, long firstLine)
    {
        _text = text;
        _length = length;
        _at = 0;
        _nextLine = firstLine;
        FieldCount = 0;
    }

    /// <summary>Forgets all fields but the first so many.</summary>
    public void Keep(int fields) => FieldCount = fields;

    /// <summary>Adds the next record's fields. False at the end of the text.</summary>
    public bool Read()
    {
        if (_at >= _length)
        {
            return false;
        }

        ReadOnlySpan<byte> text = _text.AsSpan(0, _length);
        int first = FieldCount;
        int at = _at;
        Line = _nextLine++;
        IsRemark = text[at] == '#' || text[at..].StartsWith("```"u8);
        do
        {
            int after = ReadPlainFields(text, at);
            at = after > at ? after : ReadField(text, at) + 1;
            if (FieldCount - first > Limits.Columns)
            {
                throw new InvalidDataException(
                    $"{name}, line {Line}: there are more than {Limits.Columns} columns, which is the limit.");
            }
        }
        while (at <= text.Length && text[at - 1] == separator);

        _at = at < text.Length && text[at - 1] == Return && text[at] == Feed ? at + 1 : at;
        if (separator == Space && FieldCount - first > 1 && _fields[FieldCount - 1].Length == 0)
        {
            FieldCount--;
        }

        return true;
    }

    /// <summary>Whether every field from this one on is empty.</summary>
    public bool AreEmptyFrom(int field)
    {
        while (field < FieldCount && _fields[field].Length == 0)
        {
            field++;
        }

        return field >= FieldCount;
    }

    private static int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (int at = opening + 1; ; at += 2)
        {
            int found = text[at..].IndexOf(Quote);
            at += found;
            if (found < 0 || at + 1 == text.Length || text[at + 1] != Quote)
            {
                return found < 0 ? -1 : at;
            }
        }
    }

    /// <summary>
    /// Adds fields, sixteen bytes at a time, up to the line's end or the first that has a space or a quote.
    /// Returns the place after the last separator or line end that it passed.
    /// </summary>
    private int ReadPlainFields(ReadOnlySpan<byte> text, int start)
    {
        Vector128<byte> separators = Vector128.Create(separator);
        int last = Math.Min(text.Length, start + Limits.Columns) - Vector128<byte>.Count;
        for (int at = start; at <= last; at += Vector128<byte>.Count)
        {
            // Line ends and the space all come before the quote in ASCII.
            Vector128<byte> bytes = Vector128.Create(text[at..]);
            Vector128<byte> marks =
                Vector128.Equals(bytes, separators) | Vector128.LessThanOrEqual(bytes, Vector128.Create(Quote));
            for (uint bits = marks.ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
            {
                int stop = at + BitOperations.TrailingZeroCount(bits);
                byte mark = text[stop];
                bool endsLine = mark is Feed or Return;
                if (!endsLine && (mark != separator || mark == Space))
                {
                    return start;
                }

                Add(start, stop - start);
                start = stop + 1;
                if (endsLine)
                {
                    return start;
                }
            }
        }

        return start;
    }

    /// <summary>Adds one field, and returns the place of the separator or line end after it.</summary>
    private int ReadField(ReadOnlySpan<byte> text, int start)
    {
        while (start < text.Length && text[start] == Space)
        {
            start++;
        }

        if (start < text.Length && text[start] == Quote)
        {
            return ReadQuoted(text, start);
        }

        int stop = NextStop(text, start);
        int end = stop;
        while (end > start && text[end - 1] == Space)
        {
            end--;
        }

        Add(start, end - start);
        return stop;
    }

    private int ReadQuoted(ReadOnlySpan<byte> text, int opening)
    {
        int closing = ClosingQuote(text, opening);
        if (closing < 0)
        {
            throw UnclosedQuote();
        }

        Span<byte> inside = _text.AsSpan(opening + 1, closing - opening - 1);
        int lines = TextLines.Count(inside);
        int stop = NextStop(text, closing + 1);
        if (text[(closing + 1)..stop].ContainsAnyExcept(Space))
        {
            // Text such as "Big" cell only starts with a quote. If that spans lines, a lone quote has swallowed them.
            Add(opening, lines == 0 ? stop - opening : throw UnclosedQuote());
            return stop;
        }

        _nextLine += lines;
        Add(opening + 1, inside.Contains(Quote) ? Unescape(inside) : inside.Length);
        return stop;
    }

    private static int Unescape(Span<byte> inside)
    {
        int length = 0;
        for (int at = 0; at < inside.Length; at += inside[at] == Quote ? 2 : 1)
        {
            inside[length++] = inside[at];
        }

        return length;
    }

    private int NextStop(ReadOnlySpan<byte> text, int start)
    {
        int found = text[start..].IndexOfAny(separator, Return, Feed);
        return found < 0 ? text.Length : start + found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int length)
    {
        if (FieldCount == _fields.Length)
        {
            Array.Resize(ref _fields, 2 * _fields.Length);
        }

        _fields[FieldCount++] = (start, length);
    }

    private InvalidDataException UnclosedQuote() => new($"{name}, line {Line}: a quote is opened and never closed.");
}
