using System.Diagnostics;

namespace Salr.ML.Benchmarks;

/// <summary>Times, memory and tables, taken the same way in every benchmark.</summary>
internal static class Measure
{
    /// <summary>The folder of the public data sets, laid out as docs/data.md says.</summary>
    public static string DataFolder { get; set; } = Path.Combine("..", "shared", "data");

    /// <summary>The path of a file or folder of the data.</summary>
    public static string DataPath(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(DataFolder, relative));
        return Path.Exists(path)
            ? path
            : throw new DirectoryNotFoundException($"{path} is absent. Name the data's folder with --data; see docs/data.md.");
    }

    /// <summary>The median wall time of some runs.</summary>
    public static double Seconds(Action work, int runs = 1)
    {
        var seconds = new double[runs];
        for (int run = 0; run < runs; run++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            seconds[run] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        Array.Sort(seconds);
        return seconds[runs / 2];
    }

    /// <summary>How far the process's resident memory rises during the work, sampled every 2 ms.</summary>
    public static double PeakMegabytes(Action work)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long before = Environment.WorkingSet;
        long peak = before;
        Task running = Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
        while (!running.Wait(2))
        {
            peak = Math.Max(peak, Environment.WorkingSet);
        }

        return (Math.Max(peak, Environment.WorkingSet) - before) / 1e6;
    }

    /// <summary>Starts a Markdown table.</summary>
    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Console.WriteLine("|" + string.Concat(names.Select(_ => "---|")));
    }

    /// <summary>Prints a row of a Markdown table.</summary>
    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
