using Microsoft.ML.Data;
using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>The paper's two examples of tables, on generated stand-ins, beside KMeans.</summary>
internal sealed class PaperBenchmark : IBenchmark
{
    public string Name => "paper";

    public string Summary => "The paper presets on the rare arms and the seven balls, beside KMeans.";

    public void Run(string[] arguments)
    {
        RareArms();
        SevenBalls();
        LabelledTable cells = LabelledTable.Folder("cytometry").Single(table => table.Name == "flowsom_68983");
        Measure.Header("flowsom_68983 at one extent", "clusters", "adjusted Rand");
        foreach (double extent in new[] { 2, 2.25, 2.5 })
        {
            SalrTransformer fitted = cells.Fit(new SalrOptions { AttractiveExtent = extent }, 0);
            Measure.Row($"{extent}", $"{fitted.Model.Clusters.Count}", $"{cells.Score(fitted).AdjustedRand:F3}");
        }
    }

    private static void RareArms()
    {
        Measure.Header("rare arms, 2.7 million rows", "centres", "structures with a centre", "class F1");
        for (int seed = 1; seed <= 10; seed++)
        {
            var table = LabelledTable.Of("", Populations.RareArms(), 2_700_000, seed);
            SalrTransformer fitted = table.Fit(SalrOptions.Paper, seed);
            Report($"paper preset, seed {seed}", Centers(fitted), table.Score(fitted).ClassF1);
            if (seed == 10)
            {
                var means = LabelledTable.KMeans(5, seed).Fit(table.View);
                Report("KMeans, k = 5", Centers(means.Model), table.Score(means).ClassF1);
            }
        }

        static void Report(string name, double[][] centers, double classF1) =>
            Measure.Row(
                name,
                $"{centers.Length}",
                $"{centers.Select(StructureAt).Where(structure => structure >= 0).Distinct().Count()} of 5",
                $"{classF1:F2}");
    }

    /// <summary>The core or small cluster within 1 of a centre, or the arm whose axis is, at least 4 out; otherwise -1.</summary>
    private static int StructureAt(double[] center)
    {
        int arm = Array.FindIndex(Populations.ArmDirections, direction =>
        {
            double along = center.Zip(direction, (value, unit) => value * unit).Sum();
            return along is > 4 and < 11 && Distance(center, direction.Select(unit => (float)(along * unit))) < 1;
        });
        return Distance(center, new float[5]) < 1 ? 3 : Distance(center, Populations.SmallCluster) < 1 ? 4 : arm;
    }

    private static void SevenBalls()
    {
        var table = LabelledTable.Of("", Populations.SevenBalls(), 80_000);
        Measure.Header("seven balls, 80,000 rows, five seeds", "centres", "farthest ball from a centre, in radii");
        Report("distance transform", seed => Centers(table.Fit(SalrOptions.PaperDistanceTransform, seed)));
        foreach (int k in new[] { 6, 7, 8 })
        {
            Report($"KMeans, k = {k}", seed => Centers(LabelledTable.KMeans(k, seed).Fit(table.View).Model));
        }

        static void Report(string name, Func<int, double[][]> fit)
        {
            double[][][] runs = [.. Enumerable.Range(1, 5).Select(fit)];
            IEnumerable<double> misses = runs.Select(
                centers => Populations.BallCenters.Max(ball => centers.Min(center => Distance(center, ball))));
            Measure.Row(
                name,
                string.Join(", ", runs.Select(centers => centers.Length)),
                string.Join(", ", misses.Select(miss => $"{miss:F2}")));
        }
    }

    private static double[][] Centers(SalrTransformer fitted) =>
        [.. fitted.Model.Clusters.Select(cluster => cluster.Center.ToArray())];

    private static double[][] Centers(Microsoft.ML.Trainers.KMeansModelParameters model)
    {
        VBuffer<float>[]? centroids = null;
        model.GetClusterCentroids(ref centroids, out int count);
        return [.. centroids.Take(count).Select(centroid => centroid.DenseValues().Select(value => (double)value).ToArray())];
    }

    private static double Distance(double[] center, IEnumerable<float> place) =>
        Math.Sqrt(center.Zip(place, (value, other) => (value - other) * (value - other)).Sum());
}
