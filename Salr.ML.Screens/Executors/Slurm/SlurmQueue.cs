using System.Globalization;
using System.Text.RegularExpressions;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>A line of squeue: a job, one task of an array, or all its tasks that have not started.</summary>
/// <param name="Id">The job, or the array.</param>
/// <param name="Index">The task's index in its array, if the line is about one.</param>
/// <param name="State">Such as PENDING or TIMEOUT.</param>
/// <param name="Reason">Why it is pending.</param>
internal sealed record QueuedJob(string Id, int? Index, string State, string Reason)
{
    /// <summary>A job that Slurm requeues, as it may after a node's failure or a preemption, is pending again instead.</summary>
    public bool HasFailed =>
        State is "FAILED" or "CANCELLED" or "TIMEOUT" or "OUT_OF_MEMORY"
            or "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "PREEMPTED";

    public bool HasEnded => HasFailed || State == "COMPLETED";

    public bool AwaitsAnother => State == "PENDING" && Reason.StartsWith("Dependency", StringComparison.Ordinal);
}

/// <summary>
/// The jobs of one submission, which share a name that no other job has. It needs no sacct, which many clusters lack: squeue
/// shows a job for some minutes after its end, and what a task really did is known from its result.
/// </summary>
internal sealed partial class SlurmQueue(string name, RunCommand run)
{
    /// <summary>Slurm's default MaxArraySize.</summary>
    private const int UsualArraySize = 1001;

    public string Name => name;

    /// <summary>What the last command that failed said.</summary>
    public string Error { get; private set; } = "";

    /// <summary>
    /// The most tasks that each of so many arrays may have. Every task counts as a job, and we leave half to others.
    /// </summary>
    public static int WidestArray(RunCommand run, int arrays)
    {
        ILookup<string, int> settings = Setting().Matches(run("scontrol", ["show", "config"]).Output)
            .ToLookup(match => match.Groups[1].Value, match => int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture));
        int[] limits =
        [
            settings["MaxArraySize"].FirstOrDefault(UsualArraySize),
            .. settings["max_array_tasks"],
            .. settings["MaxJobCount"].Select(jobs => jobs / 2 / Math.Max(1, arrays)),
        ];
        return Math.Max(1, limits.Min());
    }

    /// <summary>
    /// Whether jobs are left that only wait for one that has failed. Some clusters keep those pending for ever.
    /// </summary>
    public static bool IsStuck(QueuedJob[] jobs) =>
        jobs.Any(job => job.HasFailed || job.Reason == "DependencyNeverSatisfied")
        && jobs.Any(job => !job.HasEnded)
        && jobs.All(job => job.HasEnded || job.AwaitsAnother);

    /// <summary>The jobs, or null if Slurm does not answer.</summary>
    public QueuedJob[]? List() =>
        Succeeded(run("squeue", ["--noheader", "--all", "--states=all", $"--name={name}", "--format=%F|%K|%T|%r"])) is { } text
            ? [.. text.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split('|', 4))
                .Where(cells => cells.Length == 4)
                .Select(cells => new QueuedJob(
                    cells[0], int.TryParse(cells[1], CultureInfo.InvariantCulture, out int index)
                        ? index
                        : null, cells[2], cells[3]))]
            : null;

    public bool Cancel() => Succeeded(run("scancel", [$"--name={name}"])) is not null;

    [GeneratedRegex(@"\b(MaxArraySize|MaxJobCount|max_array_tasks)\s*=\s*(\d{1,9})\b")]
    private static partial Regex Setting();

    private string? Succeeded(CommandResult result)
    {
        Error = result.ExitCode == 0 ? Error : result.Error;
        return result.ExitCode == 0 ? result.Output : null;
    }
}
