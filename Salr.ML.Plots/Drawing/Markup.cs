using System.Net;

namespace Salr.ML.Plots.Drawing;

/// <summary>Text and pictures as HTML. Users' text is escaped here and nowhere else.</summary>
internal static class Markup
{
    public static string Escape(string text) => WebUtility.HtmlEncode(Words.Printable(text));

    public static string Image(ReadOnlySpan<byte> bytes, string format, string description) =>
        $"<img src=\"data:image/{format};base64,{Convert.ToBase64String(bytes)}\" alt=\"{Escape(description)}\">";
}
