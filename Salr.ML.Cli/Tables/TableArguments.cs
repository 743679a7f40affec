using System.CommandLine;
using System.Globalization;
using Microsoft.ML;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The input files of a command that reads tables, and the options that say how to read them.</summary>
internal sealed class TableArguments
{
    private const string Formats =
        "CSV, TSV, FCS, Parquet, xlsx or h5ad files, gzipped or not; - is standard input. Several are joined by column name.";

    private readonly Argument<string[]> _tables;

    private readonly Option<string[]> _columns =
        new("--columns")
        {
            HelpName = "a,b",
            Description = "The features: names or wildcards, in any letter case. [default: "
            + "the measurements]"
        };

    private readonly Option<string[]> _exclude =
        new("--exclude") { HelpName = "c,d", Description = "Columns that are not features." };

    private readonly Option<bool> _skipEdge =
        new("--skip-edge") { Description = "Leave out the nuclei that the edge of their image cuts off." };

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

    private readonly Option<string[]> _rename =
        new("--rename") { HelpName = "OLD=NEW", Description = "Renames a column in each file that has it. May be repeated." };

    private readonly Option<string> _dataSet =
        new("--data-set") { HelpName = "N|all", Description = "Which data sets of an FCS file to read. [default: 1]" };

    private readonly Option<string> _sheet =
        new("--sheet") { HelpName = "NAME", Description = "The sheet of a workbook. [default: the first]" };

    private readonly Option<string> _matrix =
        new("--matrix") { HelpName = "NAME", Description = "An h5ad file's features: an obsm entry or a layer. [default: X]" };

    /// <summary>Adds the files, <c>--columns</c> and <c>--exclude</c> to a command.</summary>
    public TableArguments(Command command, string name = "TABLE", string description = Formats)
    {
        _tables = CommonOptions.Files(name, description);
        command.Add(_tables);
        command.Add(_columns);
        command.Add(_exclude);
    }

    /// <summary>Adds the options that are seldom needed, which belong at the end of the help.</summary>
    public void AddFormatOptions(Command command) =>
        Array.ForEach<Option>(
            [_skipEdge, _rename, _dataSet, _sheet, _matrix, _separator, _decimal, _header, _encoding], command.Add);

    public string[] Paths(ParseResult parsed) => [.. parsed.GetRequiredValue(_tables).SelectMany(Expand)];

    public Table Open(MLContext ml, ParseResult parsed, string? weight, CancellationToken cancellation) =>
        ml.Data.LoadTable(Paths(parsed), Read(parsed, weight), cancellation);

    public TableOptions Read(ParseResult parsed, string? weight) => new()
    {
        Columns = parsed.GetValue(_columns) ?? [],
        Exclude = parsed.GetValue(_exclude) ?? [],
        Weight = weight,
        SkipEdge = parsed.GetValue(_skipEdge),
        Separator = ParseSeparator(parsed.GetValue(_separator)),
        DecimalMark = parsed.GetValue(_decimal) switch { null => null, "point" or "." => '.', _ => ',' },
        HasHeader = parsed.GetValue(_header) is { } header ? header == "yes" : null,
        Encoding = parsed.GetValue(_encoding),
        Rename = ParseRenames(parsed.GetValue(_rename) ?? []),
        DataSet = ParseDataSet(parsed.GetValue(_dataSet)),
        AllDataSets = parsed.GetValue(_dataSet) == "all",
        Sheet = parsed.GetValue(_sheet),
        Matrix = parsed.GetValue(_matrix),
    };

    private static char? ParseSeparator(string? text) => text switch
    {
        null => null,
        "tab" or @"\t" => '\t',
        "space" => ' ',
        [char separator] => separator,
        _ => throw new ArgumentException($"--separator is '{text}', but must be one character, 'tab' or 'space'."),
    };

    private static int? ParseDataSet(string? text) =>
        text is null or "all" ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number > 0 ? number
        : throw new ArgumentException($"--data-set is '{text}', but must be a number from 1, or 'all'.");

    private static Dictionary<string, string> ParseRenames(string[] texts)
    {
        var renames = new Dictionary<string, string>();

        // A name may hold a comma, so a value is a list only if each of its parts is a pair.
        foreach (string pair in
            texts.SelectMany(text => text.Split(',').All(part => part.Contains('=')) ? text.Split(',') : [text]))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [string old, string name])
            {
                throw new ArgumentException($"--rename is '{pair}', but must be OLD=NEW.");
            }

            if (!renames.TryAdd(old, name))
            {
                throw new ArgumentException($"--rename names '{old}' twice.");
            }
        }

        return renames;
    }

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
