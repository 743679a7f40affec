using System.ComponentModel;
using System.Diagnostics;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>How one of Slurm's commands ended.</summary>
internal sealed record CommandResult(int ExitCode, string Output, string Error)
{
    /// <summary>What a shell gives for a program that is not installed.</summary>
    public const int NotFound = 127;
}

/// <summary>Runs a program with some arguments, none of which passes through a shell.</summary>
internal delegate CommandResult RunCommand(string program, IReadOnlyList<string> arguments);

internal static class SlurmCommands
{
    /// <summary>
    /// A user's settings for these would hide our jobs from squeue, make scancel ask or spare some, or make sbatch wait.
    /// </summary>
    private static readonly string[] Unwanted = ["SQUEUE_", "SCANCEL_", "SBATCH_WAIT", "SBATCH_ARRAY_INX"];

    public static CommandResult Run(string program, IReadOnlyList<string> arguments) =>
        Run(program, arguments, new Dictionary<string, string>());

    /// <param name="program">The program.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="variables">Variables to add to its environment.</param>
    public static CommandResult Run(
        string program, IReadOnlyList<string> arguments, IReadOnlyDictionary<string, string> variables)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        string[] unwanted =
            [.. start.Environment.Keys.Where(name => Unwanted.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)))];
        Array.ForEach(unwanted, name => start.Environment.Remove(name));
        foreach ((string name, string value) in variables)
        {
            start.Environment[name] = value;
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new CommandResult(process.ExitCode, output, error.GetAwaiter().GetResult().Trim());
        }
        catch (Win32Exception)
        {
            return new CommandResult(CommandResult.NotFound, "", $"{program} was not found.");
        }
    }
}
