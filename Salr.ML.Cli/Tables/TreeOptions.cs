using System.CommandLine;

namespace Salr.ML.Cli.Tables;

/// <summary>The options that cut and name the tree of populations.</summary>
internal static class TreeOptions
{
    public static Option<int?> NewClusters() => CommonOptions.Number<int>(
        "--k", "N", "Cut the tree into exactly N clusters.", "a whole number above 0", count => count > 0);

    public static Option<double?> NewResolution(string usual) => CommonOptions.Number<double>(
        "--resolution",
        "R",
        $"Below 1 gives fewer clusters, above 1 more. [default: {usual}]",
        "from 0.1 to 10",
        value => value is >= 0.1 and <= 10);

    public static Option<string> NewNames() => new("--names")
    {
        HelpName = "names.csv",
        Description = "Names for nodes of the tree, in the columns 'node' and 'name'. The rows gain 'population'.",
    };
}
