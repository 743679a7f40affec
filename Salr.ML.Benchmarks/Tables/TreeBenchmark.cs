using MathNet.Numerics.Statistics;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>The tree on the seven tables with many gates: its cuts, its nodes, and what their stability foretells.</summary>
internal sealed class TreeBenchmark : IBenchmark
{
    public string Name => "tree";

    public string Summary => "The tree's scores on seven gated tables, and whether stability predicts recovery. Takes seeds.";

    public void Run(string[] arguments)
    {
        int[] seeds = arguments.Length > 1 ? Array.ConvertAll(arguments, int.Parse) : [1, 2, 3];
        var scores = new List<double[]>();
        var nodes = new List<Recovered>();
        Measure.Header(
            "table", "classes", "clusters", "leaves", "Rand", "class F1", "tree F1", "class F1, true k",
            "Rand, half the resolution", "Rand between seeds");
        foreach (LabelledTable table in LabelledTable.Seven())
        {
            FittedTree[] fits = Array.ConvertAll(seeds, seed => new FittedTree(table, new SalrOptions(), seed));
            scores.Add(Scores(table, fits));
            nodes.AddRange(fits.SelectMany(fit => Recoveries(fit, fits)));
            Measure.Row(
            [
                table.Name,
                $"{table.ClassCount}",
                string.Join(", ", fits.Select(fit => fit.Model.Clusters.Count)),
                $"{fits.Max(fit => fit.Model.Tree.Leaves.Count)}",
                .. scores[^1].Select(score => $"{score:F2}"),
            ]);
        }

        Measure.Row(["mean", "", "", "", .. scores[0].Select((_, cell) => $"{scores.Average(row => row[cell]):F3}")]);
        ReportStability("all nodes", nodes);
        ReportStability("default clusters", nodes.FindAll(own => own.Node.Cluster is not null));
    }

    private static double[] Scores(LabelledTable table, FittedTree[] fits) =>
    [
        fits.Average(fit => fit.Score().AdjustedRand),
        fits.Average(fit => fit.Score().ClassF1),
        fits.Average(fit => fit.TreeF1()),
        fits.Average(fit => fit.ScoreAt(table.ClassCount).ClassF1),
        fits.Average(fit => fit.ScoreAt(fit.Model.CutAtResolution(0.5).Clusters.Count).AdjustedRand),
        fits.Select((fit, i) => new Agreement(fit.Labels, fits[(i + 1) % fits.Length].Labels).AdjustedRand).Average(),
    ];

    /// <summary>Every node but the root, with its mean recovery in the fits with other seeds.</summary>
    private static IEnumerable<Recovered> Recoveries(FittedTree fit, FittedTree[] fits)
    {
        double[][] recoveries = [.. fits.Where(other => other != fit).Select(fit.RecoveryIn)];
        return fit.Model.Tree.Nodes.Skip(1).Select(node => new Recovered(node, recoveries.Average(own => own[node.Id - 1])));
    }

    private static void ReportStability(string name, List<Recovered> nodes)
    {
        Measure.Header($"{name}, by stability", "number", "mean Jaccard index under other seeds", "share under a half");
        foreach ((double from, double to) in new[] { (0, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1.01) })
        {
            double[] band =
                [.. nodes.Where(own => own.Node.Stability >= from && own.Node.Stability < to).Select(own => own.Jaccard)];
            Measure.Row(
                $"{from:F1} to {to:F1}",
                $"{band.Length}",
                $"{band.Mean():F2}",
                $"{band.Count(jaccard => jaccard < 0.5) / (double)band.Length:F2}");
        }

        double Correlate(Func<SalrNode, double> predictor) =>
            Correlation.Spearman(nodes.Select(own => predictor(own.Node)), nodes.Select(own => own.Jaccard));

        Console.WriteLine();
        Console.WriteLine(
            $"Rank correlation with recovery: stability {Correlate(node => node.Stability):F2}, "
            + $"size {Correlate(node => node.Rows):F2}.");
    }

    private sealed record Recovered(SalrNode Node, double Jaccard);
}
