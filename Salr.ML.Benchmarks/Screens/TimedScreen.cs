using System.Diagnostics;
using System.Globalization;
using Salr.ML.Cli.Screens;

namespace Salr.ML.Benchmarks.Screens;

/// <summary>One run of <c>salr screen</c> in a new process.</summary>
/// <param name="Seconds">From its start to its end.</param>
/// <param name="PeakBytes">The most memory that it held.</param>
/// <param name="Counts">The lines of its counts.</param>
/// <param name="Steps">Each step in order, with the time that its tasks logged between them.</param>
internal sealed record TimedScreen(
    double Seconds, long PeakBytes, string[] Counts, OrderedDictionary<string, (int Tasks, double Seconds)> Steps)
{
    public int Shards => Steps.Values.Max(step => step.Tasks);

    /// <param name="arguments">The inputs and options.</param>
    /// <param name="threads">The number of workers.</param>
    /// <param name="folder">The screen's folder, which is removed afterwards.</param>
    public static TimedScreen Run(string[] arguments, int threads, string folder)
    {
        string[] words = [.. TaskCommand.Tool, "screen", .. arguments, "--threads", $"{threads}", "--out", folder];
        long start = Stopwatch.GetTimestamp();
        using Process tool = Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string[]> said = Task.WhenAll(tool.StandardOutput.ReadToEndAsync(), tool.StandardError.ReadToEndAsync());
        long peak = 0;
        while (!tool.WaitForExit(50))
        {
            peak = Math.Max(peak, PeakOf(tool));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (tool.ExitCode != 0)
        {
            throw new InvalidOperationException(string.Concat(said.Result));
        }

        var run = new TimedScreen(seconds, peak, File.ReadAllLines(Path.Combine(folder, "counts.csv")), ReadLogs(folder));
        Directory.Delete(folder, recursive: true);
        return run;
    }

    private static long PeakOf(Process tool)
    {
        try
        {
            tool.Refresh();
            return tool.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    /// <summary>A log is named STEP-TASK.log, and ends "finished in 1.5 s".</summary>
    private static OrderedDictionary<string, (int, double)> ReadLogs(string folder) => new(
        Directory.GetFiles(Path.Combine(folder, "logs"))
            .OrderBy(File.GetLastWriteTimeUtc)
            .GroupBy(
                log => Path.GetFileName(log).Split('-')[0],
                log => double.Parse(File.ReadAllLines(log)[^1].Split(' ')[^2], CultureInfo.InvariantCulture))
            .Select(step => KeyValuePair.Create(step.Key, (step.Count(), step.Sum()))));
}
