using Microsoft.ML;
using Salr.ML.Cli.Nuclei;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots;

namespace Salr.ML.Cli.Demo;

/// <summary>The demo's DNA-damage plate, from its files to its phenotypes and their response to the dose.</summary>
internal static class PlateDemo
{
    /// <summary>The same job, as a user would type it.</summary>
    public static string[] Commands { get; } =
    [
        $"nuclei ./plate --channels {SyntheticPlate.Channels} --measure foci,ring,texture --out plate.csv",
        "cluster plate.csv --skip-edge --samples plate/samples.csv --group dose --control 0 --out phenotypes.csv",
    ];

    public static DemoOutcome Run(DemoFolder files, CancellationToken cancellation)
    {
        SyntheticPlate plate = SyntheticPlate.Write(files.Plate, sites: 1, cancellationToken: cancellation);
        var detection = new NucleiOptions { Channels = SyntheticPlate.Channels, Measure = NucleiMeasures.All };
        NucleiBatchResult batch =
            NucleiBatch.Run([files.Plate], new() { Detection = detection, Previews = 1 }, null, cancellation);
        NucleiCommand.SaveTable(batch.Table, files.PlateTable, cancellation);

        var ml = new MLContext(seed: 0);
        using Table table = ml.Data.LoadTable([files.PlateTable], new TableOptions { SkipEdge = true }, cancellation);
        var options = new TableFitOptions
        {
            Trainer = new SalrOptions { Seed = 0 },
            Experiment = new ExperimentOptions { SampleSheet = plate.SampleSheet, GroupColumn = "dose", Control = "0" },
        };
        using ClusteredTable clustered = ml.Clustering.FitTable(table, options, null, cancellation);
        clustered.Save(new TableOutputs { Rows = files.Phenotypes, Abundance = files.Abundance }, null, cancellation);
        SalrExplorer.Of(clustered, null, cancellation).Save(files.Explorer);
        int changed = clustered.TestAbundance(cancellation)
            .Where(change => change.AdjustedP < 0.05).DistinctBy(change => change.Cluster).Count();
        return new DemoOutcome(
            $"{files.Plate}: {batch.Table.GetRowCount():N0} nuclei in {batch.Files.Count} wells; "
            + $"{clustered.Model.Clusters.Count} phenotypes, of which {changed} change with the dose.",
            [SalrReport.Of(clustered, cancellation), SalrReport.Of(batch)]);
    }
}
