using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Salr.ML.IO.Formats.Fcs;

/// <summary>The HEADER of an FCS data set, and the keywords of its TEXT segments.</summary>
internal sealed class FcsKeywords
{
    public const int HeaderBytes = 58;

    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public FcsKeywords(ByteSource source)
    {
        Source = source;
        string header = Encoding.Latin1.GetString(source.Head(HeaderBytes));
        if (header.Length < HeaderBytes || !header.StartsWith("FCS", StringComparison.Ordinal))
        {
            throw Fault("it does not start with an FCS header");
        }

        Version = header[3..6];
        if (Version is not ("2.0" or "3.0" or "3.1" or "3.2"))
        {
            throw Fault($"it is FCS version {Version}, and only 2.0 to 3.2 are known");
        }

        Text = (HeaderOffset(header, 10), HeaderOffset(header, 18));
        Data = (HeaderOffset(header, 26), HeaderOffset(header, 34));
        if (!IsReadable(Text))
        {
            throw Fault(
                $"its TEXT segment, bytes {Text.First} to {Text.Last}, "
                + $"is outside the file or over {Limits.FcsTextBytes >> 20} MB");
        }

        Delimiter = source.Read(Text.First, 1)[0];
        Parse(Text);

        // Instruments keep all sorts of things in the supplemental segment. Only keywords start with the delimiter.
        (long First, long Last) supplement = (OptionalWhole("$BEGINSTEXT") ?? 0, OptionalWhole("$ENDSTEXT") ?? 0);
        if (IsReadable(supplement) && source.Read(supplement.First, 1)[0] == Delimiter)
        {
            Parse(supplement);
        }
    }

    /// <summary>The file from the data set's HEADER on, since its offsets count from there.</summary>
    public ByteSource Source { get; }

    public string Version { get; }

    /// <summary>Every keyword that has a value.</summary>
    public IEnumerable<KeyValuePair<string, string>> All => _values.Where(pair => pair.Key.Length > 0 && pair.Value.Length > 0);

    public byte Delimiter { get; }

    /// <summary>The first and last byte of the TEXT segment.</summary>
    public (long First, long Last) Text { get; }

    /// <summary>The first and last byte of the DATA segment, as the HEADER has them.</summary>
    public (long First, long Last) Data { get; }

    /// <summary>A keyword's value, or null if it is absent or blank.</summary>
    public string? this[string keyword] => _values.GetValueOrDefault(keyword) is { Length: > 0 } value ? value : null;

    public string Required(string keyword) => this[keyword] ?? throw Fault($"the keyword {keyword} is missing");

    public long Whole(string keyword) => OptionalWhole(keyword) ?? throw NotANumber(keyword);

    public long? OptionalWhole(string keyword) =>
        long.TryParse(this[keyword], NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;

    /// <summary>A keyword's comma-separated numbers; none if it is absent.</summary>
    public double[] Numbers(string keyword) => OptionalNumbers(keyword) ?? throw NotANumber(keyword);

    /// <summary>As <see cref="Numbers"/>, but null if the value is anything else.</summary>
    public double[]? OptionalNumbers(string keyword)
    {
        double[] numbers = [.. (this[keyword]?.Split(',') ?? []).Select(text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
        return numbers.All(double.IsFinite) ? numbers : null;
    }

    public InvalidDataException Fault(string reason) => new($"{Source.Name} cannot be read as FCS: {reason}.");

    private InvalidDataException NotANumber(string keyword) =>
        Fault($"{keyword} is '{Required(keyword)}', which is not a usable number");

    private long HeaderOffset(string header, int at)
    {
        string text = header.Substring(at, 8).Trim();
        return text is "" or "-1" ? 0
            : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long offset) ? offset
            : throw Fault("an offset in its header is not a number");
    }

    private bool IsReadable((long First, long Last) segment) =>
        segment.First >= HeaderBytes && segment.Last > segment.First && segment.Last < Source.Length
        && segment.Last - segment.First < Limits.FcsTextBytes;

    private void Parse((long First, long Last) segment)
    {
        ReadOnlySpan<byte> text = Source.Read(segment.First + 1, (int)(segment.Last - segment.First));

        // A doubled delimiter stands for itself in a value. After a keyword it is, against the standard, an empty value.
        for (int end; (end = text.IndexOf(Delimiter)) >= 0;)
        {
            string keyword = Decode(text[..end]);
            text = text[(end + 1)..];
            var value = new List<byte>();
            int at = 0;
            for (; at < text.Length && (text[at] != Delimiter || (at > 0 && IsEscape(text[at..]))); at++)
            {
                value.Add(text[at]);
                at += text[at] == Delimiter ? 1 : 0;
            }

            _values.TryAdd(keyword, Decode([.. value]));
            text = text[Math.Min(at + 1, text.Length)..];
        }
    }

    private bool IsEscape(ReadOnlySpan<byte> text) => text.Length > 1 && text[1] == Delimiter;

    private static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text).Trim();
}
