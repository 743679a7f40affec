using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;

namespace Salr.ML.Benchmarks.IO;

internal sealed class TablesIoBenchmark : IBenchmark
{
    private const long Bytes = 100_000_000;
    private const int Runs = 3;

    private readonly MLContext _ml = new(0);

    public string Name => "tables-io";

    public string Summary => "Reading CSV beside ML.NET's TextLoader, and (unless given 'reading') writing beside SaveAsText.";

    public void Run(string[] arguments)
    {
        using var csv = new GeneratedCsv(Bytes);
        int cores = Environment.ProcessorCount;
        Console.WriteLine(
            $"{csv.Rows:N0} rows of {GeneratedCsv.Features} numbers, {csv.Megabytes:F0} MB, {cores} cores. "
            + $"Median of {Runs} runs, after one untimed, opening included.");
        Measure.Header("reading", "seconds", "MB/s", "CPU seconds", "sum of the values", "speed against TextLoader");
        foreach (int threads in new[] { 1, cores }.Distinct())
        {
            CompareReading(csv, threads);
        }

        if (arguments is not ["reading"])
        {
            CompareWriting(csv);
        }
    }

    private void CompareReading(GeneratedCsv csv, int threads)
    {
        // TextLoader can use its threads behind one cursor or behind a set. The faster way is the peer.
        Timing peer = new[] { 1, threads }.Distinct()
            .Select(cursors => Time(() => Sum(LoadText(csv, threads), cursors)))
            .MinBy(timing => timing.Seconds)!;
        Timing ours = Time(() =>
        {
            using Table table = _ml.Data.LoadTable(csv.Input);
            return Sum(table, threads);
        });
        foreach ((string name, Timing timing) in new[] { ("TextLoader", peer), ("LoadTable", ours) })
        {
            Measure.Row(
                $"{name}, {threads} thread{(threads == 1 ? "" : "s")}",
                $"{timing.Seconds:F2}",
                $"{csv.Megabytes / timing.Seconds:F0}",
                $"{timing.CpuSeconds:F2}",
                $"{timing.Sum:F2}",
                $"{peer.Seconds / timing.Seconds:F1}x");
        }
    }

    private void CompareWriting(GeneratedCsv csv)
    {
        using Table table = _ml.Data.LoadTable(csv.Input);
        Measure.Header("reading and writing back, once", "seconds", "MB written");
        Write("TextLoader and SaveAsText", "peer.csv", path =>
        {
            using FileStream file = File.Create(path);
            _ml.Data.SaveAsText(LoadText(csv, Environment.ProcessorCount), file, separatorChar: ',', schema: false);
        });
        Write("SaveTable, CSV", "ours.csv", path => _ml.Data.SaveTable(table, path));
        Write("SaveTable, Parquet", "ours.parquet", path => _ml.Data.SaveTable(table, path));

        void Write(string label, string name, Action<string> write) =>
            Measure.Row(
                label,
                $"{Measure.Seconds(() => write(csv.PathOf(name))):F2}",
                $"{new FileInfo(csv.PathOf(name)).Length / 1e6:F0}");
    }

    private IDataView LoadText(GeneratedCsv csv, int threads) =>
        _ml.Data.LoadFromTextFile(csv.Input, new TextLoader.Options
        {
            Separators = [','],
            HasHeader = true,
            UseThreads = threads > 1,
            Columns = [.. GeneratedCsv.Names.Prepend("id").Select((name, index) =>
                new TextLoader.Column(name, DataKind.Double, index))],
        });

    private static Timing Time(Func<double> read)
    {
        // Untimed, so that neither reader is timed while the runtime is still compiling it.
        double sum = read();
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double seconds = Measure.Seconds(() => sum = read(), Runs);
        return new Timing(seconds, (Environment.CpuUsage.TotalTime - before).TotalSeconds / Runs, sum);
    }

    private static double Sum(IDataView data, int threads)
    {
        DataViewSchema.Column[] columns = [.. GeneratedCsv.Names.Select(name => data.Schema[name])];
        DataViewRowCursor[] cursors = threads == 1 ? [data.GetRowCursor(columns)] : data.GetRowCursorSet(columns, threads);
        Task<double>[] sums = [.. cursors.Select(cursor =>
            Task.Factory.StartNew(() => Sum(cursor, columns), TaskCreationOptions.LongRunning))];
        return sums.Sum(task => task.Result);
    }

    private static double Sum(DataViewRowCursor cursor, DataViewSchema.Column[] columns)
    {
        using (cursor)
        {
            ValueGetter<double>[] getters = [.. columns.Select(cursor.GetGetter<double>)];
            double sum = 0;
            double value = 0;
            while (cursor.MoveNext())
            {
                foreach (ValueGetter<double> getter in getters)
                {
                    getter(ref value);
                    sum += value;
                }
            }

            return sum;
        }
    }

    private sealed record Timing(double Seconds, double CpuSeconds, double Sum);
}
