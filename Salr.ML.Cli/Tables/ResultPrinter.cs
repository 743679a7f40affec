using Salr.ML.IO;
using Salr.ML.Plots;
using static Salr.ML.Plots.Drawing.Words;

namespace Salr.ML.Cli.Tables;

/// <summary>Prints what a run found and did, for a person to check and repeat.</summary>
internal static class ResultPrinter
{
    /// <summary>Enough for any cytometry panel. CellProfiler's thousands are in the header of the centres.</summary>
    private const int MostNames = 60;

    public static void PrintFit(ClusteredTable clustered, string?[] outputs, Terminal terminal)
    {
        SalrOptions chosen = clustered.Model.Options;
        Print(clustered, terminal);
        string extent = chosen.AttractiveExtent is { } value ? $"extent {value:G3}, " : "";
        string cut = chosen.NumberOfClusters is { } clusters ? $"k {clusters}" : $"resolution {chosen.Resolution}";
        terminal.Out.WriteLine($"Settings: {extent}{cut}, seed {chosen.Seed}. The same command gives the same result.");
        PrintOutputs(outputs, terminal);
    }

    public static void PrintPrediction(ClusteredTable clustered, string?[] outputs, Terminal terminal)
    {
        Print(clustered, terminal);
        long unlabelled = clustered.CountRows().Sum(file => file[0]);
        if (unlabelled > 0)
        {
            terminal.Warn($"{Count(unlabelled, "row")} had a missing or infinite value, and got cluster 0.");
        }

        PrintOutputs(outputs, terminal);
    }

    public static void PrintComparison(KMeansComparison comparison, string? report, Terminal terminal)
    {
        PrintWarnings(comparison.Warnings, terminal);
        PrintColumns(comparison.Model, comparison.Source.LeftColumns, comparison.Source.Steps, terminal.Out);
        terminal.Out.WriteLine(comparison);
        terminal.Out.WriteLine("SALR chose its own k. KMeans had standardised columns.");
        if (report is null)
        {
            terminal.Out.WriteLine("To see both methods' centres on the same plots, add --report report.html.");
        }
        else
        {
            PrintOutputs([report], terminal);
        }
    }

    public static void PrintWarnings(IEnumerable<string> warnings, Terminal terminal)
    {
        foreach (string warning in warnings)
        {
            terminal.Warn(Printable(warning));
        }
    }

    private static void PrintColumns(
        SalrModel model, IEnumerable<LeftColumn> unused, IReadOnlyList<string> steps, TextWriter output)
    {
        output.WriteLine($"Columns used ({model.FeatureNames.Count}): {List(model.FeatureNames)}");
        foreach (IGrouping<string, string> left in unused.GroupBy(column => column.Reason, column => column.Name))
        {
            output.WriteLine($"Columns left ({left.Key}): {List([.. left])}");
        }

        output.WriteLine($"Transforms: {(steps.Count > 0 ? string.Join("; ", steps) : "none")}");
        output.WriteLine();
    }

    private static void Print(ClusteredTable clustered, Terminal terminal)
    {
        PrintWarnings(clustered.Warnings, terminal);
        IReadOnlyList<IReadOnlyList<long>> counts = clustered.CountRows(terminal.Cancellation);
        long rows = counts.Sum(file => file.Sum());
        TextWriter output = terminal.Out;
        string files = counts.Count > 1 ? $" of {counts.Count} files" : "";
        output.WriteLine($"{Count(clustered.Model.Clusters.Count, "cluster")} in {Count(rows, "row")}{files}.");
        PrintColumns(clustered.Model, clustered.LeftColumns, clustered.Steps, output);
        output.WriteLine($"{"cluster",7} {"rows",12} {"share",8} {"support",8} {"stability",10}  name");
        foreach (SalrCluster cluster in clustered.Model.Clusters)
        {
            string figures = $"{Line((int)cluster.Label)} {cluster.Support,8:F2} {Stability(cluster.Stability),10}";
            output.WriteLine($"{figures}  {Printable(cluster.Name)}");
        }

        if (counts.Any(file => file[0] > 0))
        {
            output.WriteLine($"{Line(0)}  not labelled");
        }

        if (clustered.Model.Clusters.Any(cluster => IsDoubtful(cluster.Stability)))
        {
            output.WriteLine(DoubtNote);
        }

        output.WriteLine();
        ChangePrinter.Print(clustered, output);

        string Line(int label)
        {
            long count = counts.Sum(file => file[label]);
            return $"{label,7} {count,12:N0} {100.0 * count / Math.Max(rows, 1),7:F2}%";
        }
    }

    private static void PrintOutputs(string?[] outputs, Terminal terminal) =>
        terminal.Out.WriteLine($"Wrote {List([.. outputs.OfType<string>()])}");

    private static string List(IReadOnlyList<string> names) =>
        Printable(string.Join(", ", names.Take(MostNames)))
        + (names.Count > MostNames ? $" and {names.Count - MostNames} more" : "");
}
