using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>The defaults on rare populations, and on tables that hold only one.</summary>
internal sealed class GeneratedTablesBenchmark : IBenchmark
{
    private static readonly int[] Seeds = [1, 2, 3];

    public string Name => "rare";

    public string Summary => "Scores of the defaults on rare arms, a rare population, and single Gaussians.";

    public void Run(string[] arguments)
    {
        Measure.Header(
            "table",
            "classes",
            "clusters",
            "class F1",
            "worst class's F1",
            "no pair force: clusters",
            "no pair force: class F1",
            "KMeans, true k: class F1");
        Report("rare arms, 200,000 rows", _ => Populations.RareArms(), 200_000);
        Report("rare arms, 2.7 million rows", _ => Populations.RareArms(), 2_700_000);
        Report("rare arms and 15 columns of noise", _ => Populations.RareArms().WithNoise(15), 200_000);
        foreach (int arms in new[] { 1, 2, 4, 6 })
        {
            Report($"{arms} in random directions", seed => Populations.RareArms(arms, seed), 200_000);
        }

        Report("4 in random directions, and 15 columns of noise", seed => Populations.RareArms(4, seed).WithNoise(15), 200_000);
        Report("0.05% of a million rows, 12 columns", seed => Populations.RarePopulation(0.0005, seed), 1_000_000);
        Measure.Header("one Gaussian: clusters", "2 columns", "5 columns", "20 columns");
        foreach ((int rows, int stretch) in new[] { (1000, 1), (1000, 10), (1_000_000, 1), (1_000_000, 10) })
        {
            Measure.Row(
                $"{rows:N0} rows, {(stretch == 1 ? "round" : $"stretched {stretch} to 1")}",
                Counts(2, stretch, rows),
                Counts(5, stretch, rows),
                Counts(20, stretch, rows));
        }
    }

    private static string Counts(int columns, int stretch, int rows) => string.Join(", ", Seeds.Select(seed =>
        LabelledTable.Of("", Populations.OneGaussian(columns, stretch), rows, seed)
            .Fit(new SalrOptions(), seed).Model.Clusters.Count));

    private static void Report(string name, Func<int, GeneratedTable> population, int rows)
    {
        LabelledTable[] tables = [.. Seeds.Select(seed => LabelledTable.Of(name, population(seed), rows, seed))];
        (string Clusters, double[][] F1) Fit(SalrOptions options)
        {
            SalrTransformer[] fits = [.. tables.Zip(Seeds, (table, seed) => table.Fit(options, seed))];
            return (string.Join(", ", fits.Select(fitted => fitted.Model.Clusters.Count)), [.. tables.Zip(
                fits,
                (table, fitted) => table.Score(fitted).F1OfClasses())]);
        }

        (string clusters, double[][] f1) = Fit(new SalrOptions());
        (string shiftClusters, double[][] shiftF1) = Fit(RealTablesBenchmark.MeanShift);

        // KMeans takes longer on the longest table than all else here, so it gets one seed.
        double means = tables[0].Score(LabelledTable.KMeans(tables[0].ClassCount, 1).Fit(tables[0].View)).ClassF1;
        Measure.Row(
            name,
            $"{tables[0].ClassCount}",
            clusters,
            $"{f1.Average(run => run.Average()):F2}",
            $"{f1.Min(run => run.Min()):F2}",
            shiftClusters,
            $"{shiftF1.Average(run => run.Average()):F2}",
            $"{means:F2}");
    }
}
