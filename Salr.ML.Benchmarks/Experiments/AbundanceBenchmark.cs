using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Experiments;

/// <summary>How often the test of abundance cries wolf, and how often it finds a threefold change in a 2% population.</summary>
internal sealed class AbundanceBenchmark : IBenchmark
{
    private const int Experiments = 1000;
    private const int WholeExperiments = 20;
    private const int Grown = 5;

    private static readonly double[] s_shares = [0.5, 0.25, 0.13, 0.07, 0.028, 0.02, 0.002];

    public string Name => "abundance";

    public string Summary => "False and true findings of the test of abundance, on simulated counts and from files.";

    public void Run(string[] arguments)
    {
        Measure.Header(
            "samples a side", "rows a sample", "null p < 0.05", "worst cluster", "found: p < 0.05", "adjusted p < 0.05");
        Simulate(5, 3000, 3000);
        Simulate(5, 500, 500);
        Simulate(5, 20_000, 20_000);
        Simulate(5, 500, 20_000);
        Simulate(3, 3000, 3000);
        Simulate(2, 3000, 3000);
        FromFiles();
    }

    private static string Percent(IEnumerable<bool> trials) => $"{100 * trials.Average(hit => hit ? 1.0 : 0):F1}%";

    private static void Simulate(int side, int controlRows, int treatedRows)
    {
        Sample[] samples = [.. Enumerable.Range(0, 2 * side).Select(index => new Sample($"{index}", index < side ? "a" : "b"))];
        AbundanceChange[][] Repeat(int? grown) => Workers.Of(null).Map(Experiments, experiment =>
        {
            var random = new SeededRandom(experiment, grown ?? -1);
            long[][] counts = [.. samples.Select(sample => sample.Group == "a"
                ? SimulatedCounts.Draw(s_shares, null, controlRows, random)
                : SimulatedCounts.Draw(s_shares, grown, treatedRows, random))];
            return new GroupComparison(samples, counts, "a").Changes;
        });

        AbundanceChange[] unchanged = [.. Repeat(null).SelectMany(changes => changes)];
        AbundanceChange[] changed = [.. Repeat(Grown).Select(changes => changes[Grown])];
        IEnumerable<AbundanceChange> worst =
            unchanged.GroupBy(own => own.Cluster).MaxBy(own => own.Count(test => test.P < 0.05))!;
        Measure.Row(
            $"{side}",
            controlRows == treatedRows ? $"{controlRows:N0}" : $"{controlRows:N0} and {treatedRows:N0}",
            Percent(unchanged.Select(change => change.P < 0.05)),
            Percent(worst.Select(change => change.P < 0.05)),
            Percent(changed.Select(change => change.P < 0.05)),
            Percent(changed.Select(change => change.AdjustedP < 0.05)));
    }

    /// <summary>The sample experiment, with its batch effect, from its files to the change.</summary>
    private static void FromFiles()
    {
        Measure.Header("sample experiments", "six clusters", "the change found", "mean log2 fold (truth 1.53)");
        (int Clusters, AbundanceChange Change)[] runs = [.. Enumerable.Range(1, WholeExperiments).Select(seed =>
        {
            using var folder = new TemporaryFolder();
            var files = SampleExperiment.Write(folder.Path, rows: 2000, seed);
            var ml = new MLContext(seed);
            using Table table = ml.Data.LoadTable(files.Tables);
            using ClusteredTable clustered = ml.Clustering.FitTable(table, new TableFitOptions
            {
                Experiment =
                    new() { SampleSheet = files.Sheet, BatchColumn = "batch", GroupColumn = "group", Control = "control" },
            });
            uint activated = clustered.Model.Clusters.MaxBy(cluster => cluster.Center[^1])!.Label;
            return (clustered.Model.Clusters.Count, clustered.TestAbundance().Single(change => change.Cluster == activated));
        })];
        Measure.Row(
            $"{runs.Length}",
            Percent(runs.Select(run => run.Clusters == 6)),
            Percent(runs.Select(run => run.Change.AdjustedP < 0.05)),
            $"{runs.Average(run => run.Change.Log2Fold):F2}");
    }
}
