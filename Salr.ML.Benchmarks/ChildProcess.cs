using System.Diagnostics;

namespace Salr.ML.Benchmarks;

/// <summary>Runs other programs to their end.</summary>
internal static class ChildProcess
{
    /// <summary>What a program printed.</summary>
    public static string Run(string program, params string[] arguments) => Run(program, arguments, _ => { });

    /// <summary>The most memory that a program held, in bytes.</summary>
    public static long PeakBytes(string program, params string[] arguments)
    {
        long peak = 0;
        Run(program, arguments, process =>
        {
            try
            {
                while (!process.WaitForExit(10))
                {
                    process.Refresh();
                    peak = Math.Max(peak, process.PeakWorkingSet64);
                }
            }
            catch (InvalidOperationException)
            {
                // It ended between the wait and the reading.
            }
        });
        return peak;
    }

    private static string Run(string program, string[] arguments, Action<Process> watch)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A build would leave helpers running, and they would hold its output open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        watch(process);
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Result
            : throw new InvalidOperationException(
                $"{program} ended with code {process.ExitCode}.\n{output.Result}{errors.Result}");
    }
}
