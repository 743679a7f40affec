using System.CommandLine;

namespace Salr.ML.Cli;

/// <summary><c>--report</c>.</summary>
internal static class ReportOption
{
    public static Option<string> New(string contents)
    {
        var option = new Option<string>("--report")
        {
            HelpName = "report.html",
            Description = $"Write a page that opens offline in any browser: {contents}.",
        };

        // A browser goes by the extension, and a slip such as '--report *.tif' must not cost an image.
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: string path }]
                && Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM"))
            {
                result.AddError($"--report is '{path}', but must end in .html.");
            }
        });
        return option;
    }
}
