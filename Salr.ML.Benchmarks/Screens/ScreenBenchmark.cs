using System.Globalization;
using ParquetSharp;
using Salr.ML.Benchmarks.Experiments;
using Salr.ML.Imaging;
using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Screens;

/// <summary>
/// Runs <c>salr screen</c> as a user would, in a process of its own, and scales what each step cost up to a cluster.
/// </summary>
internal sealed class ScreenBenchmark : IBenchmark
{
    private const int Columns = 10;
    private const int Populations = 8;
    private const int RowsInFile = 1_000_000;

    /// <summary>A shard of one group already has a summary of the full size, so what a shard costs shows on few rows.</summary>
    private const int RowsInGroup = 62_500;

    private const double Cells = 1e9;
    private const int Nodes = 100;
    private const int CoresOnNode = 8;
    private const int Shards = Nodes * CoresOnNode;

    public string Name => "screen";

    public string Summary => "A screen of Parquet files with one worker and two. Arguments: millions of rows. [default: 2 10]";

    public void Run(string[] arguments)
    {
        int[] sizes = arguments is []
            ? [2, 10]
            : [.. arguments.Select(word => int.Parse(word, CultureInfo.InvariantCulture)).Order()];
        using var folder = new TemporaryFolder();
        string[] files = Workers.Of(null, default).Map(sizes[^1], file => Write(folder.PathOf($"plate{file:D4}.parquet"), file));

        Measure.Header(
            "rows", "shards", "clusters", "1 worker", "2 workers", "speed-up", "a million rows", "CPU", "peak memory");
        TimedScreen[] alone = Array.ConvertAll(sizes, millions => Compare(files[..millions], folder));

        int groups = sizes[0] * (RowsInFile / RowsInGroup);
        var divided = TimedScreen.Run([.. files[..sizes[0]], "--shards", $"{groups}"], threads: 1, folder.PathOf("out"));
        RequireSame(alone[0], divided);
        Estimate(alone[0], divided, alone[^1], sizes[^1] * (double)RowsInFile, MeasureCell(folder));
    }

    private static TimedScreen Compare(string[] files, TemporaryFolder folder)
    {
        var one = TimedScreen.Run(files, threads: 1, folder.PathOf("out"));
        var two = TimedScreen.Run(files, threads: 2, folder.PathOf("out"));
        RequireSame(one, two);
        Measure.Row(
            $"{files.Length} million",
            $"{one.Shards}",
            $"{one.Counts.Length - 1} of {Populations}",
            $"{one.Seconds:F1} s",
            $"{two.Seconds:F1} s",
            $"{one.Seconds / two.Seconds:F2}",
            $"{one.Seconds / files.Length:F2} s, {two.Seconds / files.Length:F2} s",
            $"{one.Used.Seconds:F0} s, {two.Used.Seconds:F0} s",
            $"{Math.Max(one.Used.Bytes, two.Used.Bytes) / 1e6:F0} MB");
        return one;
    }

    private static void RequireSame(TimedScreen first, TimedScreen second)
    {
        if (!first.Counts.SequenceEqual(second.Counts))
        {
            throw new InvalidOperationException("Two runs on the same rows gave different counts.");
        }
    }

    /// <summary>The seconds that one core takes to find and measure a nucleus of the demo plate.</summary>
    private static double MeasureCell(TemporaryFolder folder)
    {
        var plate = SyntheticPlate.Write(folder.PathOf("plate"), sites: 4);
        string[] arguments = [folder.PathOf("plate"), "--channels", SyntheticPlate.Channels, "--measure", "foci,ring,texture"];
        return TimedScreen.Run(arguments, threads: 1, folder.PathOf("out")).Steps["measure"].Seconds / plate.Count;
    }

    /// <summary>A step costs so much for each shard, and beyond that either so much for each row or a fixed time.</summary>
    /// <param name="few">Some rows in few shards.</param>
    /// <param name="many">The same rows in many.</param>
    /// <param name="largest">The most rows.</param>
    /// <param name="rows">Their number.</param>
    /// <param name="measuring">The cost of measuring a cell.</param>
    private static void Estimate(TimedScreen few, TimedScreen many, TimedScreen largest, double rows, double measuring)
    {
        Measure.Header(
            "step", "a million rows", "a shard", "once", $"estimate: a billion cells on {Nodes} nodes of {CoresOnNode} cores");
        double images = measuring * Cells / Shards;
        Measure.Row("measure (images only)", $"{measuring * 1e6:F0} s", "", "", $"{images:F0} s");
        double total = 0;
        foreach ((string step, (int tasks, double seconds)) in largest.Steps)
        {
            double perShard =
                Math.Max(0, many.Steps[step].Seconds - few.Steps[step].Seconds) / Math.Max(1, many.Shards - few.Shards);
            double rest = Math.Max(0, seconds - (perShard * largest.Shards));
            double estimate = tasks > 1 ? perShard + (rest / rows * Cells / Shards) : rest + (perShard * Shards);
            total += estimate;
            Measure.Row(
                step,
                tasks > 1 ? $"{rest / rows * 1e6:F2} s" : "",
                $"{perShard:F3} s",
                tasks > 1 ? "" : $"{rest:F1} s",
                $"{estimate:F0} s");
        }

        Console.WriteLine();
        Console.WriteLine(
            $"Estimated, without waits for the queue or the disk: tables {total:F0} s, images {total + images:F0} s.");
    }

    private static string Write(string path, int file)
    {
        GeneratedTable table = Samples.Populations.Blobs(Populations, Columns, spread: 4, seed: 1);
        float[][] columns = [.. Enumerable.Range(0, Columns).Select(_ => new float[RowsInGroup])];
        using WriterPropertiesBuilder builder = new WriterPropertiesBuilder().Compression(Compression.Snappy).DisableDictionary();
        using WriterProperties properties = builder.Build();
        using var writer = new ParquetFileWriter(
            path, [.. Enumerable.Range(1, Columns).Select(column => new Column<float>($"marker{column}"))], properties);
        var random = new SeededRandom(file);
        for (int written = 0; written < RowsInFile; written += RowsInGroup)
        {
            Draw(table, random, columns);
            using RowGroupWriter group = writer.AppendRowGroup();
            foreach (float[] values in columns)
            {
                using LogicalColumnWriter<float> column = group.NextColumn().LogicalWriter<float>();
                column.WriteBatch(values);
            }
        }

        writer.Close();
        return path;
    }

    private static void Draw(GeneratedTable table, SeededRandom random, float[][] columns)
    {
        var values = new float[Columns];
        for (int row = 0; row < RowsInGroup; row++)
        {
            table.Fill(random, values);
            for (int column = 0; column < Columns; column++)
            {
                columns[column][row] = values[column];
            }
        }
    }
}
