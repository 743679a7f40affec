using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>The defaults on rare populations, and on tables that hold only one.</summary>
internal sealed class GeneratedTablesBenchmark : IBenchmark
{
    private static readonly int[] Seeds = [1, 2, 3];

    public string Name => "rare";

    public string Summary => "Scores of the defaults on rare arms, a rare population, and single populations.";

    public void Run(string[] arguments)
    {
        Measure.Header("table", "classes", "clusters", "class F1", "worst class's F1", "KMeans, true k: class F1");
        Report("rare arms, 200,000 rows", _ => Populations.RareArms(), 200_000);
        Report("rare arms, 2.7 million rows", _ => Populations.RareArms(), 2_700_000);
        Report("rare arms and 15 columns of noise", _ => Populations.RareArms().WithNoise(15), 200_000);
        foreach (int arms in new[] { 1, 2, 4, 6 })
        {
            Report($"{arms} in random directions", seed => Populations.RareArms(arms, seed), 200_000);
        }

        Report("4 in random directions, and 15 columns of noise", seed => Populations.RareArms(4, seed).WithNoise(15), 200_000);
        Report("0.05% of a million rows, 12 columns", seed => Populations.RarePopulation(0.0005, seed), 1_000_000);
        foreach ((string name, Func<int, GeneratedTable> population, int rows) in Shapes.HardArms)
        {
            Report(name, population, rows);
        }

        Measure.Header("one population: clusters at 1,000 rows; at 100,000", "2 columns", "5 columns", "20 columns");
        ReportOne("Gaussian", columns => Populations.OneGaussian(columns, 1));
        ReportOne("Gaussian, stretched 10 to 1", columns => Populations.OneGaussian(columns, 10));
        ReportOne("Student's t, 4 degrees of freedom", columns => Shapes.Student(columns, 4));
        ReportOne("log-normal", columns => Shapes.Skewed(columns, 0.5));
    }

    private static void ReportOne(string name, Func<int, GeneratedTable> population)
    {
        string Counts(int columns, int rows) => string.Join(", ", Seeds.Select(seed =>
            LabelledTable.Of("", population(columns), rows, seed).Fit(new SalrOptions(), seed).Model.Clusters.Count));
        string Cell(int columns) => $"{Counts(columns, 1000)}; {Counts(columns, 100_000)}";

        Measure.Row(name, Cell(2), Cell(5), Cell(20));
    }

    private static void Report(string name, Func<int, GeneratedTable> population, int rows)
    {
        LabelledTable[] tables = [.. Seeds.Select(seed => LabelledTable.Of(name, population(seed), rows, seed))];
        SalrTransformer[] fits = [.. tables.Zip(Seeds, (table, seed) => table.Fit(new SalrOptions(), seed))];
        double[][] f1 = [.. tables.Zip(fits, (table, fitted) => table.Score(fitted).F1OfClasses())];

        // KMeans takes longer on the longest table than all else here, so it gets one seed.
        double means = tables[0].Score(LabelledTable.KMeans(tables[0].ClassCount, 1).Fit(tables[0].View)).ClassF1;
        Measure.Row(
            name,
            $"{tables[0].ClassCount}",
            string.Join(", ", fits.Select(fitted => fitted.Model.Clusters.Count)),
            $"{f1.Average(run => run.Average()):F2}",
            $"{f1.Min(run => run.Min()):F2}",
            $"{means:F2}");
    }
}
