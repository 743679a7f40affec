using System.Diagnostics;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>Follows the jobs of one submission, and keeps the folder's note of them for as long as any may be at work.</summary>
internal sealed class JobWatcher(ScreenFolder folder, SlurmQueue queue, IProgress<SalrProgress>? progress)
{
    private const double QuickestPollSeconds = 0.2;
    private const double SlowestPollSeconds = 30;

    /// <summary>A controller that is restarted or busy is back within this.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(10);

    /// <summary>Cancelled tasks need a moment to remove their unfinished files.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);

    /// <summary>The jobs that a folder has a note of, if any, and the key of the run that they belong to.</summary>
    public static (string Name, string Key)? Noted(ScreenFolder folder) =>
        File.Exists(folder.Jobs) && File.ReadAllLines(folder.Jobs) is [string name, string key]
            && name.StartsWith(SlurmExecutor.NamePrefix, StringComparison.Ordinal) ? (name, key) : null;

    /// <summary>The note comes before the first job, so that no job outlives a killed run unknown.</summary>
    public void Note(string key) =>
        AtomicFile.Write(folder.Jobs, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes($"{queue.Name}\n{key}\n")));

    public void Forget() => File.Delete(folder.Jobs);

    /// <summary>Waits until every job has ended, and gives the last that Slurm said of each failure.</summary>
    public QueuedJob[] Wait(Step[] steps, CancellationToken cancellation)
    {
        HashSet<QueuedJob> failed = [];
        long start = Stopwatch.GetTimestamp();
        for (long heard = start; ; Pause(Stopwatch.GetElapsedTime(start), cancellation))
        {
            if (queue.List() is not { } jobs)
            {
                RequireAnswerSince(heard);
                continue;
            }

            heard = Stopwatch.GetTimestamp();
            failed.UnionWith(jobs.Where(job => job.HasFailed));
            if (jobs.All(job => job.HasEnded))
            {
                return [.. failed];
            }

            Report(steps, jobs);
            if (SlurmQueue.IsStuck(jobs))
            {
                queue.Cancel();
            }
        }
    }

    /// <summary>Cancels the jobs, and waits a little for them to stop.</summary>
    public void Cancel()
    {
        if (!queue.Cancel())
        {
            throw new IOException($"The jobs could not be cancelled. {queue.Error}\nTry again with: scancel --name={queue.Name}");
        }

        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < LongestStop; Pause(default, default))
        {
            if (queue.List()?.All(job => job.HasEnded) ?? false)
            {
                Forget();
                return;
            }
        }
    }

    /// <summary>A short screen is watched closely, and a long one spares the controller.</summary>
    private static void Pause(TimeSpan waited, CancellationToken cancellation)
    {
        double seconds = Math.Clamp(waited.TotalSeconds / 30, QuickestPollSeconds, SlowestPollSeconds);
        cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));
        cancellation.ThrowIfCancellationRequested();
    }

    private void RequireAnswerSince(long heard)
    {
        if (Stopwatch.GetElapsedTime(heard) > LongestSilence)
        {
            throw new IOException($"Slurm does not answer. {queue.Error}\nThe jobs go on. Run the command again to follow them.");
        }
    }

    private void Report(Step[] steps, QueuedJob[] jobs)
    {
        int index = Array.FindIndex(steps, step => step.Finished().Count < step.Tasks);
        if (progress is null || index < 0)
        {
            return;
        }

        QueuedJob[] ready = [.. jobs.Where(job => !job.HasEnded && !job.AwaitsAnother)];
        string queued = ready is [{ Reason: not "None" } first, ..] && ready.All(job => job.State == "PENDING")
            ? $", queued ({first.Reason})"
            : "";
        Step current = steps[index];
        progress.Report(
            new SalrProgress(StepProgress.Title(steps, index) + queued, (double)current.Finished().Count / current.Tasks));
    }
}
