namespace Salr.ML.Benchmarks.Tables;

/// <summary>What the pair force adds: the same fit, with the same budget of leaves, from each source of seeds.</summary>
internal sealed class ForceBenchmark : IBenchmark
{
    private static readonly int[] Seeds = [1, 2, 3];

    private static readonly SalrOptions Defaults = new();

    private static readonly (string Name, SalrOptions Options)[] Sources =
    [
        ("two types of particle (the default)", Defaults),
        ("no pair force", Defaults with { Particles = Defaults.Particles with { Coupling = 0 } }),
        ("k-means++", Defaults with { Search = new() { SeedSource = SeedSource.KMeansPlusPlus } }),
        ("asymmetric interaction", Defaults with { Search = new() { AsymmetricInteraction = true } }),
        ("one type of particle", Defaults with { Search = new() { ParticleTypes = 1 } }),
    ];

    public string Name => "force";

    public string Summary =>
        "Particles against no pair force, k-means++ seeds, and the paper's two proposals. Parts: seven, arms.";

    public void Run(string[] arguments)
    {
        if (arguments is [] || arguments.Contains("seven"))
        {
            Compare("the seven tables", [.. LabelledTable.Seven().SelectMany(table => Seeds.Select(seed => (table, seed)))]);
        }

        if (arguments is [] || arguments.Contains("arms"))
        {
            Compare("six tables of short arms", [.. Shapes.HardArms.SelectMany(arms => Seeds.Select(seed =>
                (LabelledTable.Of(arms.Name, arms.Population(seed), arms.Rows, seed), seed)))]);
        }
    }

    private static void Compare(string name, (LabelledTable Table, int Seed)[] runs)
    {
        Measure.Header(name, "leaves", "Rand", "class F1", "tree F1", "class F1 less the default's", "CPU seconds a fit");
        double[]? usual = null;
        foreach ((string source, SalrOptions options) in Sources)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            FittedTree[] fits = Array.ConvertAll(runs, run => new FittedTree(run.Table, options, run.Seed));
            double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds / runs.Length;
            double[] f1 = Array.ConvertAll(fits, fit => fit.Score().ClassF1);
            usual ??= f1;
            (double gain, double deviation) =
                MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(f1.Zip(usual, (own, other) => own - other));
            Measure.Row(
                source,
                $"{fits.Average(fit => fit.Model.Tree.Leaves.Count):F0}",
                $"{fits.Average(fit => fit.Score().AdjustedRand):F3}",
                $"{f1.Average():F3}",
                $"{fits.Average(fit => fit.TreeF1()):F3}",
                f1 == usual ? "" : $"{gain:+0.000;-0.000;0.000} ± {deviation / Math.Sqrt(runs.Length):F3}",
                $"{seconds:F1}");
        }
    }
}
