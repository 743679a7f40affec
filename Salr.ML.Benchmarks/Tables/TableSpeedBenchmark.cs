using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>Times of fitting and labelling, beside the built-in KMeans on the same data view and threads.</summary>
internal sealed class TableSpeedBenchmark : IBenchmark
{
    private const int Rows = 2_700_000;

    private static readonly (string Name, SalrOptions Options)[] Settings =
        [("paper preset", SalrOptions.Paper), ("defaults", new SalrOptions())];

    public string Name => "tables-speed";

    public string Summary => "Time and memory of fits and labels beside KMeans. Parts: arms, labels, wide, sweep.";

    public void Run(string[] arguments)
    {
        (string, Action)[] parts = [("arms", RareArms), ("labels", Labelling), ("wide", Wide), ("sweep", Sweeps)];
        foreach ((string part, Action run) in parts)
        {
            if (arguments.Length == 0 || arguments.Contains(part))
            {
                run();
            }
        }
    }

    private static void RareArms()
    {
        var table = LabelledTable.Of("", Populations.RareArms(), Rows);
        double means = Measure.Seconds(() => LabelledTable.KMeans(5, 1).Fit(table.View));
        Measure.Header(
            "rare arms, 2.7 million rows",
            "seconds",
            "times faster than KMeans",
            "MB above the input",
            "first call, seconds",
            "stages, ms");
        Measure.Row(
            "one bare cursor pass",
            $"{Measure.Seconds(() => Drain<VBuffer<float>>(table.View, "Features"), 5):F2}",
            "",
            "",
            "",
            "");
        Measure.Row("KMeans, k = 5", $"{means:F2}", "1", "", "", "");
        TimeFit("paper preset", table.View, SalrOptions.Paper, means);
        TimeFit("defaults", table.View, new SalrOptions(), means);
        Streaming(table);
    }

    private static void TimeFit(string name, IDataView data, SalrOptions options, double peerSeconds)
    {
        SalrTrainer trainer = new MLContext(1).Clustering.Trainers.Salr(options);
        double first = Measure.Seconds(() => trainer.Fit(data));
        double megabytes = Measure.PeakMegabytes(() => trainer.Fit(data));
        double seconds = Measure.Seconds(() => trainer.Fit(data), runs: 5);
        var stages = new StageClock();
        trainer.Fit(data, stages);
        Measure.Row(name, $"{seconds:F2}", $"{peerSeconds / seconds:F1}", $"{megabytes:F0}", $"{first:F2}", stages.ToString());
    }

    /// <summary>The longer stream goes ten times through the rows in memory, so that making rows is not what is timed.</summary>
    private static void Streaming(LabelledTable table)
    {
        string[] names = ["a", "b", "c", "d", "e"];
        Measure.Header("streamed", "2.7 million rows", "27 million rows", "ratio of times");
        foreach ((string name, SalrOptions options) in Settings)
        {
            (double Seconds, double Megabytes) Stream(long count)
            {
                var view = new GeneratedView(names, count, (row, values) =>
                {
                    table.Rows[row % Rows].CopyTo(values, 0);
                    return 0;
                });
                SalrTrainer trainer = new MLContext(1).Clustering.Trainers.Salr(options);
                return (Measure.Seconds(() => trainer.Fit(view), runs: 3), Measure.PeakMegabytes(() => trainer.Fit(view)));
            }

            var (small, large) = (Stream(Rows), Stream(10L * Rows));
            Measure.Row(
                name,
                $"{small.Seconds:F2} s, {small.Megabytes:F0} MB",
                $"{large.Seconds:F2} s, {large.Megabytes:F0} MB",
                $"{large.Seconds / small.Seconds:F1}");
        }
    }

    private static void Labelling()
    {
        var arms = LabelledTable.Of("", Populations.RareArms(), 1_000_000);
        Measure.Header(
            "labelling through one cursor, million rows a second", "fitted", "saved and loaded", "with scores: fitted", "loaded");
        TimeLabels("5 columns, paper preset", arms, SalrOptions.Paper);
        TimeLabels("5 columns", arms, new SalrOptions());
        TimeLabels("40 columns", TwentyClusters(200_000), new SalrOptions());
    }

    private static void TimeLabels(string name, LabelledTable table, SalrOptions options)
    {
        ITransformer fitted = table.Fit(options, 1);
        using var file = new MemoryStream();
        new MLContext().Model.Save(fitted, table.View.Schema, file);
        file.Position = 0;
        ITransformer loaded = new MLContext().Model.Load(file, out _);
        string Rate<T>(ITransformer model, string column) =>
            $"{table.Rows.Length / 1e6 / Measure.Seconds(() => Drain<T>(model.Transform(table.View), column), 3):F2}";

        Measure.Row(
            name,
            Rate<uint>(fitted, "PredictedLabel"),
            Rate<uint>(loaded, "PredictedLabel"),
            Rate<VBuffer<float>>(fitted, "Score"),
            Rate<VBuffer<float>>(loaded, "Score"));
    }

    private static LabelledTable TwentyClusters(int rows) => LabelledTable.Of("", Populations.Blobs(20, 40, 1.5f, seed: 1), rows);

    private static void Wide()
    {
        LabelledTable table = TwentyClusters(1_000_000);
        double means = Measure.Seconds(() => LabelledTable.KMeans(20, 1).Fit(table.View));
        Measure.Header(
            "20 clusters, a million rows of 40 columns",
            "seconds",
            "times faster than KMeans",
            "MB above the input",
            "first call, seconds",
            "stages, ms");
        Measure.Row("KMeans, k = 20", $"{means:F2}", "1", "", "", "");
        TimeFit("defaults", table.View, new SalrOptions(), means);
    }

    private static void Sweeps()
    {
        Measure.Header("cytometry", "defaults, seconds", "KMeans for k = 2 to 12, seconds");
        foreach (LabelledTable table in LabelledTable.Folder("cytometry").Select(table => table.Standardized()))
        {
            double salr = Measure.Seconds(() => table.Fit(new SalrOptions(), 1), runs: 3);
            double sweep = Measure.Seconds(
                () => Enumerable.Range(2, 11).ToList().ForEach(k => LabelledTable.KMeans(k, 1).Fit(table.View)));
            Measure.Row(table.Name, $"{salr:F2}", $"{sweep:F2}");
        }
    }

    private static void Drain<T>(IDataView data, string name)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([data.Schema[name]]);
        ValueGetter<T?> getter = cursor.GetGetter<T?>(data.Schema[name]);
        T? value = default;
        while (cursor.MoveNext())
        {
            getter(ref value);
        }
    }

    /// <summary>Adds up the time spent in each stage of a fit.</summary>
    private sealed class StageClock : IProgress<SalrProgress>
    {
        private readonly OrderedDictionary<string, double> _milliseconds = [];
        private string? _stage;
        private long _since;

        public void Report(SalrProgress value)
        {
            if (_stage is not null)
            {
                _milliseconds[_stage] =
                    _milliseconds.GetValueOrDefault(_stage) + Stopwatch.GetElapsedTime(_since).TotalMilliseconds;
            }

            (_stage, _since) = (value.Stage, Stopwatch.GetTimestamp());
        }

        public override string ToString() =>
            string.Join(", ", _milliseconds.Select(stage => $"{stage.Key.ToLowerInvariant()} {stage.Value:F0}"));
    }
}
