using System.CommandLine;
using Microsoft.ML;
using Salr.ML.Cli.Nuclei;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;

namespace Salr.ML.Cli.Demo;

/// <summary><c>salr demo</c>: writes three samples, and runs each job on its file as a user would.</summary>
internal static class DemoCommand
{
    /// <summary>Enough for 100 rows in the smallest cluster, and few enough to finish in seconds.</summary>
    private const int Rows = 50_000;

    private const string Introduction =
        "Three jobs, on generated samples and with no size or number of clusters given. First, a DNA-damage plate at five "
        + "doses: its phenotypes, and the fields that they were measured in. Then a table with one common population, three "
        + "rare arms that have no density peak, and a small cluster. Last, the touching nuclei of an image.";

    public static Command Create(Terminal terminal)
    {
        var folder = new Option<string>("--out")
        {
            HelpName = "FOLDER",
            Description = "Where to put the samples, the results and the report.",
            DefaultValueFactory = _ => "salr-demo",
        };
        var command =
            new Command("demo", "Work through a generated plate, table and image, and write a report to open.") { folder };
        command.SetAction(parsed => Run(new DemoFolder(parsed.GetRequiredValue(folder)), terminal));
        return command;
    }

    private static void Run(DemoFolder files, Terminal terminal)
    {
        files.Create();
        using ProgressBar bar = terminal.StartProgress();
        bar.Report("Measuring a plate, clustering cells and splitting nuclei");

        // Much of a first run is compiling, which one job alone does on one core.
        Func<DemoFolder, CancellationToken, DemoOutcome>[] jobs = [PlateDemo.Run, ClusterCells, FindNuclei];
        var workers = Workers.Of(null, terminal.Cancellation);
        DemoOutcome[] outcomes = workers.Map(jobs.Length, job => jobs[job](files, terminal.Cancellation));
        SalrReport.Join("salr demo", Introduction, [.. outcomes.SelectMany(outcome => outcome.Reports)]).Save(files.Report);
        bar.Dispose();
        Array.ForEach(outcomes, outcome => terminal.Out.WriteLine(outcome.Summary));
        terminal.Out.WriteLine($"Open the report: {Path.GetFullPath(files.Report)}");
        terminal.Out.WriteLine($"Explore the plate: {Path.GetFullPath(files.Explorer)}");
        terminal.Out.WriteLine("README.txt, beside them, lists commands to try on the samples.");
    }

    private static DemoOutcome ClusterCells(DemoFolder files, CancellationToken cancellation)
    {
        var ml = new MLContext(seed: 0);
        ml.Data.SaveTable(SampleTables.RareArms(Rows), files.Cells, cancellation);
        using Table table = ml.Data.LoadTable(files.Cells);
        var options = new TableFitOptions { Trainer = new SalrOptions { Seed = 0 } };
        using ClusteredTable clustered = ml.Clustering.FitTable(table, options, null, cancellation);
        clustered.Save(new TableOutputs { Rows = files.Rows, Centers = files.Centers }, null, cancellation);
        IReadOnlyList<SalrCluster> clusters = clustered.Model.Clusters;
        string shares = string.Join(", ", clusters.Select(cluster => $"{100.0 * cluster.Rows / Rows:F1}%"));
        return new DemoOutcome(
            $"{files.Cells}: {clusters.Count} clusters in {Rows:N0} rows ({shares}).", [SalrReport.Of(clustered, cancellation)]);
    }

    private static DemoOutcome FindNuclei(DemoFolder files, CancellationToken cancellation)
    {
        var sample = SyntheticNuclei.Generate(width: 896, height: 512, radius: 14);
        sample.Save(files.Image);
        NucleiResult found = NucleiDetector.Detect(MicroscopeImage.Load(files.Image), null, cancellation);
        NucleiCommand.SaveTable(found.ToDataView(), files.Nuclei, cancellation);
        int split = found.Nuclei.Count(nucleus => nucleus.ClumpSize > 1);
        return new DemoOutcome(
            $"{files.Image}: {found} found, of {sample.Phenotypes.Count} drawn; {split} were split from clumps.",
            [SalrReport.Of(found)]);
    }
}
