using System.Buffers;
using System.Text;

namespace Salr.ML.IO.Formats;

/// <summary>Finds how a text file is encoded, and mends the stray bytes of Western code pages.</summary>
internal static class TextEncodings
{
    /// <summary>
    /// Western words have few accented letters in a row. A longer run is another script, which cannot be guessed.
    /// </summary>
    private const int LongestWesternRun = 3;

    public static Encoding Western { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Encoding Named(string name)
    {
        try
        {
            string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException($"There is no encoding '{name}'. Some are utf-8, windows-1251, gbk and shift_jis.");
        }
    }

    /// <summary>The encoding to convert from, or null for UTF-8. A byte-order mark overrules <paramref name="named"/>.</summary>
    public static Encoding? Detect(ByteSource source, string? named)
    {
        byte[] head = source.Head(4096);
        Encoding? encoding = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when named is not null => Named(named),
            _ when HasUtf16Zeros(head, 1) => Encoding.Unicode,
            _ when HasUtf16Zeros(head, 0) => Encoding.BigEndianUnicode,
            _ => null,
        };

        // A tenth of random bytes are control codes. Text has next to none.
        int controls = head.Count(value => value < ' ' && value is not (9 or 10 or 13 or 27));
        return encoding is null && controls > Math.Max(8, head.Length / 16)
            ? throw new InvalidDataException($"{source.Name} is not a table: it is not text, FCS, Parquet, xlsx or h5ad.")
            : encoding;
    }

    /// <summary>Copies text, reading each byte that is not UTF-8 as Windows-1252.</summary>
    public static byte[] Mend(ReadOnlySpan<byte> text, string name, long firstLine, WarningList warnings)
    {
        var mended = new Utf8Buffer(text.Length + 64);
        for (int at = 0; at < text.Length;)
        {
            if (Rune.DecodeFromUtf8(text[at..], out _, out int length) == OperationStatus.Done)
            {
                mended.Append(text.Slice(at, length));
                at += length;
                continue;
            }

            if (IsInLongRun(text, at))
            {
                throw new InvalidDataException(
                    $"{name}, line {firstLine + TextLines.Count(text[..at])}: the text is not UTF-8, "
                    + "and its code page cannot be told. "
                    + "Name it with --encoding (such as windows-1251, gbk or shift_jis), or save the file as UTF-8.");
            }

            mended.Append(Western.GetString(text.Slice(at++, 1)));
        }

        warnings.Add($"{name} is not UTF-8, and was read as Windows-1252. If its letters come out wrong, give --encoding.");
        return mended.Span.ToArray();
    }

    private static bool IsInLongRun(ReadOnlySpan<byte> text, int at)
    {
        int start = text[..at].LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1;
        int length = text[start..].IndexOfAnyInRange((byte)0, (byte)0x7F);
        return (length < 0 ? text.Length - start : length) > LongestWesternRun;
    }

    private static bool HasUtf16Zeros(byte[] head, int zeroAt) =>
        head.Length >= 4 && head.Chunk(2).Count(pair =>
            pair.Length == 2 && pair[zeroAt] == 0 && pair[1 - zeroAt] != 0) > 0.4 * head.Length;
}
