using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The input files of a command that reads tables, and the options that say how to read them.</summary>
internal sealed class TableArguments
{
    private readonly Argument<string[]> _tables =
        CommonOptions.Files(
            "TABLE", "CSV, TSV, FCS or Parquet files, gzipped or not; - is standard input. Several are joined by column name.");

    private readonly Option<string[]> _columns =
        new("--columns")
        {
            HelpName = "a,b",
            Description = "The features: names or wildcards, in any letter case. [default: "
            + "the measurements]"
        };

    private readonly Option<string[]> _exclude =
        new("--exclude") { HelpName = "c,d", Description = "Columns that are not features." };

    private readonly Option<string> _separator =
        new("--separator")
        {
            HelpName = "CHAR",
            Description = "What separates a text file's fields: a character, "
            + "'tab' or 'space'."
        };

    private readonly Option<string> _decimal =
        new Option<string>("--decimal") { HelpName = "point|comma", Description = "A text file's decimal mark." }
            .AcceptOnlyFromAmong("point", "comma", ".", ",");

    private readonly Option<string> _header =
        new Option<string>("--header") { Description = "Whether a text file names its columns." }.AcceptOnlyFromAmong(
            "yes", "no");

    private readonly Option<string> _encoding =
        new("--encoding") { HelpName = "NAME", Description = "A text file's encoding, such as windows-1251." };

    /// <summary>Adds the files, <c>--columns</c> and <c>--exclude</c> to a command.</summary>
    public TableArguments(Command command)
    {
        command.Add(_tables);
        command.Add(_columns);
        command.Add(_exclude);
    }

    /// <summary>Adds the options that are seldom needed, which belong at the end of the help.</summary>
    public void AddFormatOptions(Command command) =>
        Array.ForEach([_separator, _decimal, _header, _encoding], option => command.Add(option));

    public string[] Paths(ParseResult parsed) => [.. parsed.GetRequiredValue(_tables).SelectMany(Expand)];

    public Table Open(MLContext ml, ParseResult parsed, string? weight, CancellationToken cancellation)
    {
        var options = new TableOptions
        {
            Columns = parsed.GetValue(_columns) ?? [],
            Exclude = parsed.GetValue(_exclude) ?? [],
            Weight = weight,
            Separator = ParseSeparator(parsed.GetValue(_separator)),
            DecimalMark = parsed.GetValue(_decimal) switch { null => null, "point" or "." => '.', _ => ',' },
            HasHeader = parsed.GetValue(_header) is { } header ? header == "yes" : null,
            Encoding = parsed.GetValue(_encoding),
        };
        return ml.Data.LoadTable(Paths(parsed), options, cancellation);
    }

    private static char? ParseSeparator(string? text) => text switch
    {
        null => null,
        "tab" or @"\t" => '\t',
        "space" => ' ',
        [char separator] => separator,
        _ => throw new ArgumentException($"--separator is '{text}', but must be one character, 'tab' or 'space'."),
    };

    // Windows shells leave wildcards to the program.
    private static IEnumerable<string> Expand(string path)
    {
        string pattern = Path.GetFileName(path);
        string folder = path[..^pattern.Length];
        string searched = folder.Length > 0 ? folder : ".";
        bool isPattern = pattern.AsSpan().ContainsAny('*', '?') && !File.Exists(path) && Directory.Exists(searched);
        return isPattern && Directory.GetFiles(searched, pattern) is [_, ..] found
            ? found.Select(file => folder + Path.GetFileName(file)).Order(StringComparer.Ordinal)
            : [path];
    }
}
