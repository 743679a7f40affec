using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Benchmarks.Experiments;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Plates;
using Salr.ML.IO;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Plates;

internal sealed class PlateBenchmark : IBenchmark
{
    public string Name => "plate";

    public string Summary =>
        "Phenotypes and the dose response of a generated plate, from its files. Takes sites a well, then seeds.";

    public void Run(string[] arguments)
    {
        int[] numbers = [.. arguments.Select(text => int.Parse(text, CultureInfo.InvariantCulture))];
        Measure.Header(["seed", "nuclei", "rows", "clusters", "class F1", .. DamagedWell.Phenotypes, "worst error of a share"]);
        foreach (int seed in numbers.Length > 1 ? numbers[1..] : [0, 1, 2])
        {
            using var folder = new TemporaryFolder();
            SyntheticPlate plate = SyntheticPlate.Write(folder.Path, seed, sites: numbers.FirstOrDefault(2));
            var detection = new NucleiOptions { Channels = SyntheticPlate.Channels, Measure = NucleiMeasures.All };
            IDataView nuclei = NucleiBatch.Run([folder.Path], new() { Detection = detection }).Table;
            new MLContext().Data.SaveTable(nuclei, folder.PathOf("nuclei.csv"));
            Score(plate, seed, folder.PathOf("nuclei.csv"), skipsEdge: false);
            Score(plate, seed, folder.PathOf("nuclei.csv"), skipsEdge: true);
        }
    }

    private static void Score(SyntheticPlate plate, int seed, string path, bool skipsEdge)
    {
        var ml = new MLContext(0);
        using Table table = ml.Data.LoadTable([path], new TableOptions { SkipEdge = skipsEdge });
        using ClusteredTable clustered = ml.Clustering.FitTable(
            table, new() { Trainer = new() { Seed = 0 }, Experiment = new() { SampleSheet = plate.SampleSheet } });
        IDataView rows = clustered.Rows;
        int[] classes = [.. rows.GetColumn<string>("image").Zip(rows.GetColumn<double>("x"), rows.GetColumn<double>("y"))
            .Select(row => plate.CellAt(row.First, row.Second, row.Third)?.Phenotype + 1 ?? 0)];
        int[] clusters = [.. rows.GetColumn<int>("cluster")];
        var agreement = new Agreement(classes, clusters);
        Measure.Row(
        [
            $"{seed}",
            skipsEdge ? "whole" : "all",
            $"{classes.Length}",
            $"{clustered.Model.Clusters.Count}",
            $"{agreement.ClassF1:F3}",
            .. agreement.F1OfClasses().Select(score => $"{score:F2}"),
            $"{WorstShare(classes, clusters, [.. rows.GetColumn<string>("well")]):F3}",
        ]);
    }

    /// <summary>
    /// Over phenotypes and doses, with each cluster read as its commonest phenotype. A plate's column has one dose.
    /// </summary>
    private static double WorstShare(int[] classes, int[] clusters, string[] wells)
    {
        Dictionary<int, int> readAs = clusters.Zip(classes).GroupBy(row => row.First, row => row.Second)
            .ToDictionary(cluster => cluster.Key, cluster => cluster.CountBy(kind => kind).MaxBy(kind => kind.Value).Key);
        double Error(int[] rows, int kind) => Math.Abs(
            rows.Average(row => (readAs[clusters[row]] == kind ? 1 : 0) - (classes[row] == kind ? 1 : 0)));
        return Enumerable.Range(0, classes.Length).GroupBy(row => wells[row][1..])
            .Max(dose => classes.Distinct().Max(kind => Error([.. dose], kind)));
    }
}
