using System.Diagnostics;

namespace Salr.ML.Benchmarks;

/// <summary>Times, memory and tables, taken the same way in every benchmark.</summary>
internal static class Measure
{
    /// <summary>The path of a file or folder under <c>../shared</c>, seen from the checkout's root.</summary>
    public static string SharedPath(string relative)
    {
        string path = Path.GetFullPath(Path.Combine("..", "shared", relative));
        return Path.Exists(path)
            ? path
            : throw new DirectoryNotFoundException($"{path} is absent. Run this from the root of the checkout.");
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
