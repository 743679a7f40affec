using System.CommandLine;
using Salr.ML.IO;
using Salr.ML.IO.Workflows;
using Salr.ML.Plots;

namespace Salr.ML.Cli.Tables;

/// <summary><c>--explore</c>.</summary>
internal static class ExploreOption
{
    public static Option<string> New() => ReportOption.NewPage(
        "--explore",
        "page.html",
        "Write a page to explore offline: a map, the tree, each population and its cells. Name them there.");

    /// <summary>Adds the page to some files, if one was asked for, and returns its warnings.</summary>
    public static IReadOnlyList<string> Write(
        string? path, ClusteredTable table, OutputFiles files, IProgress<SalrProgress> progress, CancellationToken cancellation)
    {
        if (path is null)
        {
            return [];
        }

        var explorer = SalrExplorer.Of(table, progress, cancellation);
        files.Write(path, explorer.WriteTo);
        return explorer.Warnings;
    }
}
