using System.Diagnostics;
using System.Globalization;
using Salr.ML.Cli.Screens;

namespace Salr.ML.Benchmarks.Screens;

/// <summary>One run of <c>salr screen</c> in a new process.</summary>
/// <param name="Seconds">From its start to its end.</param>
/// <param name="Used">Its processor time, and the most memory that it held.</param>
/// <param name="Counts">The lines of its counts.</param>
/// <param name="Steps">Each step in order, with the time that its tasks logged between them.</param>
internal sealed record TimedScreen(
    double Seconds,
    (double Seconds, long Bytes) Used,
    string[] Counts,
    OrderedDictionary<string, (int Tasks, double Seconds)> Steps)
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
        (double, long) used = default;
        while (!tool.WaitForExit(50))
        {
            used = UsedBy(tool) ?? used;
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (tool.ExitCode != 0)
        {
            throw new InvalidOperationException(string.Concat(said.Result));
        }

        var run = new TimedScreen(seconds, used, File.ReadAllLines(Path.Combine(folder, "counts.csv")), ReadLogs(folder));
        Directory.Delete(folder, recursive: true);
        return run;
    }

    private static (double, long)? UsedBy(Process tool)
    {
        try
        {
            tool.Refresh();
            return tool.PeakWorkingSet64 > 0 ? (tool.TotalProcessorTime.TotalSeconds, tool.PeakWorkingSet64) : null;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has just ended.
            return null;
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
