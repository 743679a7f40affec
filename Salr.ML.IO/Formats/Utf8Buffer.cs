using System.Globalization;
using System.Text;

namespace Salr.ML.IO.Formats;

/// <summary>A growing run of UTF-8 text. Numbers are written in the fewest digits that read back the same.</summary>
internal sealed class Utf8Buffer(int capacity = 256)
{
    /// <summary>ISO 8601, with a fraction and a zone only where the value has them.</summary>
    public const string DateFormat = "yyyy-MM-ddTHH:mm:ss.FFFFFFFK";

    /// <summary>A time of day, with a fraction only where the value has one.</summary>
    public const string TimeFormat = "HH:mm:ss.FFFFFFF";

    /// <summary>Room for any number or date.</summary>
    private const int LongestValue = 64;

    private byte[] _bytes = new byte[capacity];

    public int Length { get; private set; }

    public Span<byte> Span => _bytes.AsSpan(0, Length);

    public Utf8Buffer Clear()
    {
        Length = 0;
        return this;
    }

    public void Append(byte value)
    {
        Reserve(1)[0] = value;
        Length++;
    }

    public Utf8Buffer Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Reserve(text.Length));
        Length += text.Length;
        return this;
    }

    public Utf8Buffer Append(ReadOnlySpan<char> text)
    {
        int written = Encoding.UTF8.GetBytes(text, Reserve(Encoding.UTF8.GetMaxByteCount(text.Length)));
        Length += written;
        return this;
    }

    public Utf8Buffer Format<T>(T value, string? format = null)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(Reserve(LongestValue), out int written, format, CultureInfo.InvariantCulture);
        Length += written;
        return this;
    }

    private Span<byte> Reserve(int count)
    {
        if (_bytes.Length - Length < count)
        {
            Array.Resize(ref _bytes, Math.Max(Length + count, 2 * _bytes.Length));
        }

        return _bytes.AsSpan(Length);
    }
}
