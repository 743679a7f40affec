using System.Runtime.InteropServices;
using Salr.ML.Benchmarks.Experiments;
using Salr.ML.Rows;
using Salr.ML.Samples;
using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Releases;

/// <summary>Fits and labels in a user's program, on rows that are already in memory. Each row printed is a new process.</summary>
internal sealed class LibraryLines(Installation first, Installation now, TemporaryFolder folder)
{
    private const int ArmRows = 2_700_000;

    public void Fits()
    {
        GeneratedTable arms = Populations.RareArms();
        (string table, int[] classes) = Write(arms, ArmRows);
        string labels = folder.PathOf("labels");
        string clusters = $"{classes.Max()}";
        int sample = TableSummary.SampleSize(arms.Columns);
        double peer = double.NaN;
        void Row(string name, Installation version, string job)
        {
            double[] seconds = version.TimeLibrary(job, table, $"{arms.Columns}", labels, clusters, $"{sample}");
            var score = new Agreement(classes, Array.ConvertAll(File.ReadAllBytes(labels), label => (int)label));
            peer = double.IsNaN(peer) ? seconds[0] : peer;
            string Cell(double own) => double.IsNaN(own) ? "" : $"{own:F2} ({peer / own:F0}×)";
            Measure.Row(name, Cell(seconds[0]), Cell(seconds[1]), $"{score.ClassF1:F2}");
        }

        Measure.Header("fit of 2.7 million × 5, seconds (times faster)", "first fit of a process", "later fits", "class F1");
        Row("KMeans on every row, told k", now, "kmeans");
        Row($"KMeans on {sample:N0} rows, as many as SALR samples", now, "kmeans-sample");
        foreach ((string name, string job) in new[] { ("defaults", "defaults"), ("paper preset", "paper") })
        {
            Row($"{name}, {first.Name}", first, job);
            Row($"{name}, {now.Name}", now, job);
        }
    }

    public void Labelling()
    {
        Measure.Header("labelling through one cursor, million rows a second", "fresh model", "loaded model");
        foreach ((GeneratedTable population, int rows) in
            new[] { (Populations.RareArms(), 1_000_000), (Populations.Blobs(20, 40, 1.5f, seed: 1), 150_000) })
        {
            string table = Write(population, rows).Path;
            foreach (Installation version in new[] { first, now })
            {
                IEnumerable<string> rates =
                    version.TimeLibrary("labels", table, $"{population.Columns}").Select(seconds => $"{rows / 1e6 / seconds:F2}");
                Measure.Row([$"{population.Columns} columns, {version.Name}", .. rates]);
            }
        }
    }

    private (string Path, int[] Classes) Write(GeneratedTable population, int count)
    {
        (float[][] rows, int[] classes) = population.Take(count, seed: 1);
        using FileStream file = File.Create(folder.PathOf("floats"));
        Array.ForEach(rows, row => file.Write(MemoryMarshal.AsBytes(row.AsSpan())));
        return (file.Name, classes);
    }
}
