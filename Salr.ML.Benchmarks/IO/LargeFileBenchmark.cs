using System.Diagnostics;
using System.Globalization;

namespace Salr.ML.Benchmarks.IO;

internal sealed class LargeFileBenchmark : IBenchmark
{
    private const int PollMilliseconds = 20;

    public string Name => "large-file";

    public string Summary =>
        "Time and peak memory of 'salr cluster' on a CSV of 2 GB, or of the GB given. Needs three times that on disk.";

    public void Run(string[] arguments)
    {
        double gigabytes = arguments is [string size, ..] ? double.Parse(size, CultureInfo.InvariantCulture) : 2;
        using var csv = new GeneratedCsv((long)(gigabytes * 1e9));
        string rows = csv.PathOf("rows.csv");
        string centers = csv.PathOf("centers.csv");
        long peak = 0;
        double seconds = Measure.Seconds(() => peak = RunTool("cluster", csv.Input, "--out", rows, "--centers", centers));
        Measure.Header(
            "input MB", "rows", "rows written", "clusters found", "clusters made", "seconds", "peak MB of the process");
        Measure.Row(
            $"{csv.Megabytes:F0}",
            $"{csv.Rows:N0}",
            $"{File.ReadLines(rows).LongCount() - 1:N0}",
            $"{File.ReadLines(centers).Count() - 1}",
            $"{GeneratedCsv.Clusters}",
            $"{seconds:F1}",
            $"{peak / 1e6:F0}");
    }

    /// <summary>Runs the tool in a process of its own, and returns the most memory that was ever resident in it.</summary>
    private static long RunTool(params string[] arguments)
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "salr.dll");
        using Process process =
            Process.Start(new ProcessStartInfo("dotnet", [tool, .. arguments]) { RedirectStandardOutput = true })!;
        process.BeginOutputReadLine();
        long peak = 0;
        while (!process.WaitForExit(PollMilliseconds))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, Math.Max(process.PeakWorkingSet64, process.WorkingSet64));
            }
            catch (InvalidOperationException)
            {
                // It ended between the two calls.
            }
        }

        return process.ExitCode == 0
            ? peak
            : throw new InvalidOperationException($"salr ended with exit code {process.ExitCode}.");
    }
}
