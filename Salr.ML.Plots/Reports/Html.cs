using Salr.ML.Plots.Drawing;
using static Salr.ML.Plots.Drawing.Markup;

namespace Salr.ML.Plots.Reports;

/// <summary>The elements of a report. Every string that these take is text, and is escaped.</summary>
internal static class Html
{
    public static string Element(string tag, string text) => $"<{tag}>{Escape(text)}</{tag}>\n";

    public static string Note(string text) => $"<p class=\"note\">{Escape(text)}</p>\n";

    public static string NoteIf(bool condition, string text) => condition ? Note(text) : "";

    public static string Figures(IEnumerable<Figure> figures) =>
        Gallery(figures.Select(figure => (figure.ToPng(), "png", figure.Description)));

    public static string Gallery(IEnumerable<(byte[] Bytes, string Format, string Caption)> pictures) =>
        "<div class=\"gallery\">\n"
        + string.Concat(pictures.Select(picture =>
            $"<figure>{Image(picture.Bytes, picture.Format, picture.Caption)}"
            + $"{Element("figcaption", picture.Caption)}</figure>\n"))
        + "</div>\n";

    public static string Warnings(IReadOnlyCollection<string> warnings) => warnings.Count == 0
        ? ""
        : $"<section class=\"warnings\">{Element("h2", Words.Count(warnings.Count, "warning"))}"
            + $"<ul>{string.Concat(warnings.Select(warning => Element("li", warning)))}</ul></section>\n";

    public static string Facts(IEnumerable<(string Name, string Value)> facts) =>
        $"<dl>\n{string.Concat(facts.Select(fact => Element("dt", fact.Name) + Element("dd", fact.Value)))}</dl>\n";

    public static string FoldedFacts(string summary, IEnumerable<(string Name, string Value)> facts) =>
        $"<details>{Element("summary", summary)}{Facts(facts)}</details>\n";

    /// <summary>A table whose first row is its heading.</summary>
    public static string Table(IEnumerable<Cell[]> rows) =>
        "<div class=\"scroll\"><table>\n"
        + string.Concat(
            rows.Select((row, index) => $"<tr>{string.Concat(row.Select(cell => Write(cell, index == 0 ? "th" : "td")))}</tr>\n"))
        + "</table></div>\n";

    /// <summary>A whole page round elements made here. Its policy forbids scripts and every fetch, as a second defence.</summary>
    public static string Page(string title, string body)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            {Element("title", title)}<style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            {body}<footer>Salr.ML {typeof(Html).Assembly.GetName().Version?.ToString(3)}</footer>
            </body>
            </html>

            """;
    }

    private static string Write(Cell cell, string tag)
    {
        string swatch = cell.Swatch is { } color ? $"<i style=\"background:{color.ToHex()}\"></i>" : "";
        string text = cell.IsBest ? $"<b>{Escape(cell.Text)}</b>" : Escape(cell.Text);
        return $"<{tag}{(cell.IsNumber ? " class=\"number\"" : "")}>{swatch}{text}</{tag}>";
    }
}

/// <summary>One cell of a table.</summary>
internal readonly record struct Cell(string Text, bool IsNumber = false, bool IsBest = false, ScottPlot.Color? Swatch = null)
{
    public static Cell Number(string text) => new(text, IsNumber: true);
}
