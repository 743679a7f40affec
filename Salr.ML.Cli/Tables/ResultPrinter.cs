using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>Prints what a run found and did, for a person to check and repeat.</summary>
internal static class ResultPrinter
{
    /// <summary>Enough for any cytometry panel. CellProfiler's thousands are in the header of the centres.</summary>
    private const int MostNames = 60;

    public static void PrintFit(ClusteredTable clustered, TableOutputs outputs, Terminal terminal)
    {
        SalrOptions chosen = clustered.Model.Options;
        Print(clustered, terminal);
        string extent = chosen.AttractiveExtent is { } value ? $"extent {value:G3}, " : "";
        terminal.Out.WriteLine(
            $"Settings: {extent}resolution {chosen.Resolution}, seed {chosen.Seed}. The same command gives the same result.");
        PrintOutputs(outputs, terminal);
    }

    public static void PrintPrediction(ClusteredTable clustered, TableOutputs outputs, Terminal terminal)
    {
        Print(clustered, terminal);
        long unlabelled = clustered.CountRows().Sum(file => file[0]);
        if (unlabelled > 0)
        {
            terminal.Warn($"{Plural(unlabelled, "row")} had a missing or infinite value, and got cluster 0.");
        }

        PrintOutputs(outputs, terminal);
    }

    private static void Print(ClusteredTable clustered, Terminal terminal)
    {
        foreach (string warning in clustered.Warnings)
        {
            terminal.Warn(Printable(warning));
        }

        IReadOnlyList<IReadOnlyList<long>> counts = clustered.CountRows(terminal.Cancellation);
        long rows = counts.Sum(file => file.Sum());
        TextWriter output = terminal.Out;
        string files = counts.Count > 1 ? $" of {counts.Count} files" : "";
        output.WriteLine($"{Plural(clustered.Model.Clusters.Count, "cluster")} in {Plural(rows, "row")}{files}.");
        output.WriteLine($"Columns used ({clustered.Model.FeatureNames.Count}): {List(clustered.Model.FeatureNames)}");
        foreach (IGrouping<string, string> left in clustered.LeftColumns.GroupBy(column => column.Reason, column => column.Name))
        {
            output.WriteLine($"Columns left ({left.Key}): {List([.. left])}");
        }

        output.WriteLine($"Transforms: {(clustered.Steps.Count > 0 ? string.Join("; ", clustered.Steps) : "none")}");
        output.WriteLine();
        output.WriteLine($"{"cluster",7} {"rows",12} {"share",8} {"support",8}");
        foreach (SalrCluster cluster in clustered.Model.Clusters)
        {
            output.WriteLine($"{Line((int)cluster.Label)} {cluster.Support,8:F2}");
        }

        if (counts.Any(file => file[0] > 0))
        {
            output.WriteLine($"{Line(0)}  not labelled");
        }

        output.WriteLine();

        string Line(int label)
        {
            long count = counts.Sum(file => file[label]);
            return $"{label,7} {count,12:N0} {100.0 * count / Math.Max(rows, 1),7:F2}%";
        }
    }

    private static void PrintOutputs(TableOutputs outputs, Terminal terminal) =>
        terminal.Out.WriteLine(
            $"Wrote {List([.. new[] { outputs.Rows, outputs.Centers, outputs.Counts, outputs.Model }.OfType<string>()])}");

    private static string Plural(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string List(IReadOnlyList<string> names) =>
        Printable(string.Join(", ", names.Take(MostNames)))
        + (names.Count > MostNames ? $" and {names.Count - MostNames} more" : "");

    // A name from a file may hold codes that a terminal would obey.
    private static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
