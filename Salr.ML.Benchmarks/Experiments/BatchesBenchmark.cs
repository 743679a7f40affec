using System.Globalization;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Experiments;

/// <summary>
/// Splits a real table at random, gives one half a gain of 0.85 to 1.15 and an offset of 0.25 deviations up or down in each
/// column, and clusters the two files with and without correction.
/// </summary>
internal sealed class BatchesBenchmark : IBenchmark
{
    private static readonly ExperimentOptions s_byFile = new() { BatchColumn = "file" };

    public string Name => "batches";

    public string Summary => "Rand index of real tables with a batch effect, corrected or not. Takes tables' names, and 'days'.";

    public void Run(string[] arguments)
    {
        string[] names = arguments.Length > 0 ? arguments : ["euroflow_07", "days"];
        foreach (string name in names.Where(name => name != "days"))
        {
            Shifted(name);
        }

        if (names.Contains("days"))
        {
            TwoDays();
        }
    }

    private static void Shifted(string name)
    {
        string path = Directory.GetFiles(Measure.DataPath("tables"), $"{name}.csv", SearchOption.AllDirectories).Single();
        float[][] rows = [.. File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => float.Parse(cell, CultureInfo.InvariantCulture)))];
        new SeededRandom(1).Shuffle<float[]>(rows);
        (float[][] first, float[][] second) = (rows[..(rows.Length / 2)], rows[(rows.Length / 2)..]);
        float[] classes = [.. rows.Where(row => row[^1] > 0).CountBy(row => row[^1])
            .OrderByDescending(own => own.Value).Select(own => own.Key)];
        float[][] WithoutLargest(float[][] half) => Array.FindAll(half, row => row[^1] != classes[0]);

        Measure.Header(name, "no effect", "not corrected", "warned", "--batch", "predict --batch", "seconds without, with");
        Score("halves alike", first, second, seed: 1);
        Score("largest class absent from the shifted half", first, WithoutLargest(second), seed: 2);
        float[][] lacking = WithoutLargest(first);
        Score("largest class absent from the reference", lacking, second[..(lacking.Length - 1)], seed: 3);
        float[][] enriched = [.. second.Where((row, i) => row[^1] == classes[2] || i % 5 == 0)];
        Score("third class five times as common", first, enriched, seed: 4);
    }

    private static void Score(string scenario, float[][] first, float[][] second, int seed)
    {
        using var folder = new TemporaryFolder();
        int[] truth = [.. first.Concat(second).Select(row => (int)row[^1])];
        string reference = folder.Write("first.csv", [.. first.Select(row => row[..^1])]);
        string plain = folder.Write("plain.csv", [.. second.Select(row => row[..^1])]);
        string shifted = folder.Write("shifted.csv", Shift([.. second.Select(row => row[..^1])], seed));
        string Rand(Outcome outcome) => $"{new Agreement(truth, outcome.Labels).AdjustedRand:F3}";

        Outcome alike = Fit([reference, plain], new ExperimentOptions());
        Outcome apart = Fit([reference, shifted], new ExperimentOptions());
        Outcome corrected = Fit([reference, shifted], s_byFile);
        string model = folder.PathOf("model.zip");
        Fit([reference], new ExperimentOptions(), model);
        Measure.Row(
            scenario,
            Rand(alike) + (alike.IsWarned ? ", warned" : ""),
            Rand(apart),
            apart.IsWarned ? "yes" : "no",
            Rand(corrected),
            $"{Rand(Predict([reference, shifted], model, s_byFile))} "
            + $"({Rand(Predict([reference, plain], model, new()))} with no effect)",
            $"{apart.Seconds:F1}, {corrected.Seconds:F1}");
    }

    private static float[][] Shift(float[][] rows, int seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        (double Gain, double Offset)[] lines = [.. rows[0].Select((_, column) => (
            0.85 + (0.3 * random.NextDouble()),
            (random.Next(2) - 0.5) / 2 * rows.Select(row => row[column]).StandardDeviation()))];
        return [.. rows.Select(row => row.Zip(lines, (value, line) => (float)((line.Gain * value) + line.Offset)).ToArray())];
    }

    /// <summary>One control sample on two days, between which no cluster should differ.</summary>
    private static void TwoDays()
    {
        string[] days = [.. Directory.GetFiles(Measure.DataPath("tables/wide"), "himc_*").Order()];
        Measure.Header("himc, two days", "clusters", "differ twofold", "largest fold", "rows that differ", "warned");
        foreach (ExperimentOptions experiment in new[] { new ExperimentOptions(), s_byFile })
        {
            Outcome outcome = Fit(days, experiment);
            double[][] shares =
                [.. outcome.Counts.Select(day => day.Skip(1).Select(count => (count + 0.5) / day.Sum()).ToArray())];
            double[] folds = [.. shares[0].Zip(shares[1], (first, second) => Math.Max(first / second, second / first))];
            Measure.Row(
                experiment == s_byFile ? "--batch" : "not corrected",
                $"{folds.Length}",
                $"{folds.Count(fold => fold >= 2)}",
                $"{folds.Max():F2}",
                $"{50 * shares[0].Zip(shares[1], (first, second) => Math.Abs(first - second)).Sum():F1}%",
                outcome.IsWarned ? "yes" : "no");
        }
    }

    private static Outcome Fit(string[] paths, ExperimentOptions experiment, string? modelPath = null) => Label(paths, table =>
    {
        ClusteredTable clustered = new MLContext(1).Clustering.FitTable(table, new TableFitOptions { Experiment = experiment });
        clustered.Save(new TableOutputs { Model = modelPath });
        return clustered;
    });

    private static Outcome Predict(string[] paths, string modelPath, ExperimentOptions experiment) => Label(paths, table =>
        new MLContext(1).Clustering.PredictTable(table, modelPath, new TablePredictOptions { Experiment = experiment }));

    private static Outcome Label(string[] paths, Func<Table, ClusteredTable> cluster)
    {
        using Table table = new MLContext(1).Data.LoadTable(paths);
        long start = System.Diagnostics.Stopwatch.GetTimestamp();
        using ClusteredTable clustered = cluster(table);
        double seconds = System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;
        return new Outcome(
            [.. clustered.Rows.GetColumn<int>("cluster")],
            clustered.CountRows(),
            clustered.Warnings.Any(warning => warning.Contains("batch effect is likely", StringComparison.Ordinal)),
            seconds);
    }

    private sealed record Outcome(int[] Labels, IReadOnlyList<IReadOnlyList<long>> Counts, bool IsWarned, double Seconds);
}
