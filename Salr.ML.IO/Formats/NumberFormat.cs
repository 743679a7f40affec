using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Salr.ML.IO.Formats;

/// <summary>How one column of a text file spells its numbers.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="IsGrouped">Whether thousands may be set apart, by the other mark, a space or an apostrophe.</param>
internal readonly partial record struct NumberFormat(byte DecimalMark, bool IsGrouped = false)
{
    /// <summary>Longer text is a word without further study. A double written out in full has some 770 digits.</summary>
    private const int LongestNumber = 1100;

    /// <summary>So many digits make a whole number that a double holds exactly.</summary>
    private const int ExactDigits = 15;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> s_missing =
        new HashSet<string>(StringComparer.OrdinalIgnoreCase)
        {
            "",
            "NA",
            "N/A",
            "N.A.",
            "NaN",
            "-NaN",
            "<NA>",
            "null",
            "None",
            "nil",
            "missing",
            "\\N",
            "-",
            "--",
            "–",
            "—",
            "?",
            ".",
            "#N/A",
            "#NA",
            "#NV",
            "#DIV/0!",
            "#VALUE!",
            "#NUM!",
            "#REF!",
            "#NAME?",
            "#NULL!",
            "1.#IND",
            "-1.#IND",
            "1.#QNAN",
            "-1.#QNAN",
        }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static NumberFormat Point => new((byte)'.');

    public static NumberFormat Comma => new((byte)',');

    private static ReadOnlySpan<double> PowersOfTen =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Whether the text is a number as programs write one.</summary>
    public static bool IsPlain(ReadOnlySpan<byte> text) =>
        Point.TryParseDigits(text, out _) || Ascii.EqualsIgnoreCase(text, "-inf"u8)
            || Ascii.EqualsIgnoreCase(text, "-infinity"u8);

    public static bool IsMissing(ReadOnlySpan<char> text) => s_missing.Contains(text.Trim());

    /// <summary>Whether the text is a number, and not a missing one, in any of the formats.</summary>
    public static bool IsAnyNumber(string text) =>
        (Point with { IsGrouped = true }).Reads(text) || (Comma with { IsGrouped = true }).Reads(text);

    /// <summary>Whether the text is a number, and not a missing one, in this format.</summary>
    public bool Reads(string text) => TryParse(Encoding.UTF8.GetBytes(text), out double value) && !double.IsNaN(value);

    /// <summary>Reads a number, or NaN for a missing one. False for a word.</summary>
    public bool TryParse(ReadOnlySpan<byte> text, out double value) =>
        TryParseDigits(text, out value) || TryParseUnusual(text, out value);

    /// <summary>Reads only a sign, digits, the decimal mark and an exponent.</summary>
    public bool TryParseDigits(ReadOnlySpan<byte> text, out double value) =>
        TryParseShort(text, out value) || TryParseLong(text, out value);

    /// <summary>Clinger's fast path, which most cells take: the quotient of two exact doubles is correctly rounded.</summary>
    private bool TryParseShort(ReadOnlySpan<byte> text, out double value)
    {
        value = double.NaN;
        bool isNegative = text is [(byte)'-', ..];
        text = isNegative ? text[1..] : text;
        if (text.IsEmpty || text.Length > ExactDigits)
        {
            return false;
        }

        long digits = 0;
        int decimals = 0;
        for (int at = 0; at < text.Length; at++)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (text[at] == DecimalMark && decimals == 0 && at < text.Length - 1)
            {
                decimals = text.Length - 1 - at;
            }
            else
            {
                return false;
            }
        }

        double size = digits / PowersOfTen[decimals];
        value = isNegative ? -size : size;
        return true;
    }

    private bool TryParseLong(ReadOnlySpan<byte> text, out double value)
    {
        value = double.NaN;
        return !text.IsEmpty
            && char.IsAsciiDigit((char)text[^1])
            && FastDoubleParser.TryParseDouble(text, out int used, out value, NumberStyles.Float, DecimalMark, 0)
            && used == text.Length;
    }

    private bool TryParseUnusual(ReadOnlySpan<byte> bytes, out double value)
    {
        value = double.NaN;
        if (bytes.IsEmpty || bytes.Length > LongestNumber)
        {
            return bytes.IsEmpty;
        }

        string text = Encoding.UTF8.GetString(bytes).Trim().Replace('−', '-');
        if (IsMissing(text))
        {
            return true;
        }

        if (Infinity().IsMatch(text))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        char mark = (char)DecimalMark;
        if (IsGrouped && (mark == '.' ? GroupedWithPoint() : GroupedWithComma()).IsMatch(text))
        {
            text = string.Concat(text.Where(letter => char.IsAsciiDigit(letter) || letter == mark || letter == '-'));
        }

        return (mark == '.' || !text.Contains('.'))
            && !text.Contains('\0')
            && double.TryParse(text.Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    [GeneratedRegex(@"^[-+]?(inf|infinity|∞|1\.#inf)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinity();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,'’ \u00A0\u202F][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.'’ \u00A0\u202F][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedWithComma();
}
