using System.CommandLine;

namespace Salr.ML.Cli;

/// <summary><c>--report</c>.</summary>
internal static class ReportOption
{
    public static Option<string> New(string contents) =>
        NewPage("--report", "report.html", $"Write a page that opens offline in any browser: {contents}.");

    /// <summary>An option that names a page to write.</summary>
    public static Option<string> NewPage(string flag, string example, string description)
    {
        var option = new Option<string>(flag) { HelpName = example, Description = description };

        // A browser goes by the extension, and a slip such as '--report *.tif' must not cost an image.
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: string path }]
                && Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM"))
            {
                result.AddError($"{flag} is '{path}', but must end in .html.");
            }
        });
        return option;
    }
}
