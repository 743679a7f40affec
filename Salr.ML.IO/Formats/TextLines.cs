namespace Salr.ML.IO.Formats;

/// <summary>Lines of UTF-8 text, which end as on Unix, Windows or the old Mac.</summary>
internal static class TextLines
{
    public static int Count(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + (text.Contains((byte)'\r') ? text.Count((byte)'\r') - text.Count("\r\n"u8) : 0);
}
