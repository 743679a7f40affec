using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Salr.ML.Plots.Drawing;

namespace Salr.ML.Plots.Explorer;

/// <summary>Joins the markup, style, script and data of <c>Page/</c> into one file.</summary>
internal static partial class PageText
{
    public static string Of(string title, PageData data)
    {
        string style = Resource("page.css");
        string script = Bundle("main.js", []);

        // Only this very script and style may run, and nothing may be fetched.
        string policy = $"default-src 'none'; script-src {Hash(script)}; style-src {Hash(style)}; img-src data:; "
            + "base-uri 'none'; form-action 'none'";

        // The serialiser escapes <, > and &, so no text of the user's can end its element.
        string json = JsonSerializer.Serialize(data, PageJson.Default.PageData);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Markup.Escape(title)}</title>
            <style>{style}</style>
            </head>
            <body>
            {Resource("body.html")}
            <script type="application/json" id="data">{json}</script>
            <script type="module">{script}</script>
            </body>
            </html>

            """.ReplaceLineEndings("\n");
    }

    /// <summary>
    /// A module after those that it imports, as one. A file cannot import from within itself, and a bundler would make
    /// the build need Node.js. So the modules' top-level names must all differ, and none may be renamed on import.
    /// </summary>
    private static string Bundle(string module, HashSet<string> included)
    {
        if (!included.Add(module))
        {
            return "";
        }

        string text = Resource(module);
        IEnumerable<string> imports = Import().Matches(text).Select(import => Bundle(import.Groups["module"].Value, included));
        return string.Concat(imports) + Export().Replace(Import().Replace(text, ""), "");
    }

    /// <summary>A browser reads every line end as a line feed before it checks a hash.</summary>
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(PageText).Assembly.GetManifestResourceStream($"explorer/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";

    [GeneratedRegex("""^import \{[^}]*\} from "\./(?<module>[\w-]+\.js)";\n""", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex("^export ", RegexOptions.Multiline)]
    private static partial Regex Export();
}
