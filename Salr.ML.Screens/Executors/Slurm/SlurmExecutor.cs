using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>
/// Submits each step as a job that depends on the one before, and follows them. Slurm does all the scheduling, so the screen
/// goes on to its end if this process is lost.
/// </summary>
internal sealed partial class SlurmExecutor
{
    public const string NamePrefix = "salr-";

    /// <summary>A network disk may hide another machine's new file for about this long.</summary>
    private const int LongestLagSeconds = 60;

    private readonly ScreenWork _work;
    private readonly RunCommand _run;
    private readonly JobScripts _scripts;
    private readonly JobWatcher _watcher;
    private readonly Dictionary<string, StepJob> _submitted = [];

    /// <param name="work">The screen.</param>
    /// <param name="given">The user's arguments to sbatch.</param>
    /// <param name="taskCommand">The words that start a task.</param>
    /// <param name="run">Runs Slurm's commands.</param>
    /// <param name="progress">Hears how far the jobs have come.</param>
    public SlurmExecutor(
        ScreenWork work, string[] given, IReadOnlyList<string> taskCommand, RunCommand run, IProgress<SalrProgress>? progress)
    {
        string name = NamePrefix + RandomNumberGenerator.GetHexString(12, lowercase: true);
        _work = work;
        _run = run;
        _scripts = new JobScripts(work, name, taskCommand, given);
        _watcher = new JobWatcher(work.Folder, new SlurmQueue(name, run), progress);
    }

    /// <summary>
    /// Deals with the jobs that an earlier run may have left. Those of the same screen are followed to their end, and those of
    /// another are a reason to stop.
    /// </summary>
    /// <param name="work">This run's screen.</param>
    /// <param name="mayWait">Whether to follow them, or stop for those of the same screen too.</param>
    /// <param name="run">Runs Slurm's commands.</param>
    /// <param name="progress">Hears how far the jobs have come.</param>
    /// <param name="cancellation">Cancels the jobs that are being followed.</param>
    /// <returns>A warning, if Slurm could not be asked.</returns>
    public static string? SettleEarlierJobs(
        ScreenWork work, bool mayWait, RunCommand run, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        if (JobWatcher.Noted(work.Folder) is not var (name, key))
        {
            return null;
        }

        var queue = new SlurmQueue(name, run);
        var watcher = new JobWatcher(work.Folder, queue, progress);
        if (queue.List() is not { } jobs)
        {
            // Going on is safe: a task of another plan refuses to run, and one of this plan writes what we would.
            return $"Slurm could not say whether an earlier run's jobs, named {name}, have ended. {queue.Error}";
        }

        if (jobs.Any(job => !job.HasEnded) && !SlurmQueue.IsStuck(jobs) && (key != work.Key || !mayWait))
        {
            throw new IOException(
                $"Slurm jobs of an earlier run{(key == work.Key ? "" : ", with other inputs or options,")} are still working in "
                + $"{work.Folder.Root}. Wait for them, or cancel them with: scancel --name={name}");
        }

        CancellingIfAsked(watcher, () => watcher.Wait(Steps.Of(work), cancellation), cancellation);
        watcher.Forget();
        return null;
    }

    /// <summary>Writes the scripts of some steps, and gives the one that submits them.</summary>
    public string WriteScripts(Step[] steps)
    {
        int widest = Widest(steps);
        return _scripts.WriteSubmitter(steps.Select(step => JobOf(step, widest)));
    }

    /// <param name="all">Every step of the screen.</param>
    /// <param name="steps">Those with something to do.</param>
    /// <param name="cancellation">Cancels the jobs.</param>
    public void Run(Step[] all, Step[] steps, CancellationToken cancellation)
    {
        _watcher.Note(_work.Key);
        CancellingIfAsked(_watcher, () => SubmitAndWait(all, steps, cancellation), cancellation);
        _watcher.Forget();
    }

    private static StepJob JobOf(Step step, int widest) => new(step, Math.Min(step.Tasks, widest));

    private static void CancellingIfAsked(JobWatcher watcher, Action act, CancellationToken cancellation)
    {
        try
        {
            act();
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // Ctrl-C also ends a command of Slurm's that is running, so the error may be of any kind.
            watcher.Cancel();
            throw new OperationCanceledException(cancellation);
        }
    }

    /// <summary>What sbatch says of a limit on a user's, an account's or the cluster's number of jobs.</summary>
    [GeneratedRegex("MaxSubmit|GrpSubmit|temporarily unavailable", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TooManyJobs();

    [GeneratedRegex(@"^\d+(?=(;.*)?\r?$)", RegexOptions.Multiline)]
    private static partial Regex JobNumber();

    private int Widest(Step[] steps) => SlurmQueue.WidestArray(_run, steps.Count(step => step.Tasks > 1));

    /// <summary>
    /// Limits on submitted jobs show only when they are met. Then the rest waits for our jobs to end, or if there are none to
    /// wait for, the array is halved.
    /// </summary>
    private void SubmitAndWait(Step[] all, Step[] steps, CancellationToken cancellation)
    {
        int widest = Widest(steps);
        string? previous = null;
        for (int next = 0; next < steps.Length;)
        {
            cancellation.ThrowIfCancellationRequested();
            StepJob job = JobOf(steps[next], widest);
            string[] after = previous is null ? [] : [$"--dependency=afterok:{previous}"];
            CommandResult result = _run("sbatch", [.. after, .. _scripts.Prepare(job)]);
            if (result.ExitCode == 0 && JobNumber().Match(result.Output) is { Success: true } number)
            {
                _submitted[previous = number.Value] = job;
                next++;
            }
            else if (TooManyJobs().IsMatch(result.Error) && previous is not null)
            {
                Finish(all, steps[..next], cancellation);
                previous = null;
            }
            else
            {
                widest = TooManyJobs().IsMatch(result.Error) && job.IsArray ? job.Width / 2 : throw Refused(job, result);
            }
        }

        Finish(all, steps, cancellation);
    }

    private IOException Refused(StepJob job, CommandResult result)
    {
        if (result.ExitCode == CommandResult.NotFound)
        {
            _watcher.Forget();
            return new IOException(
                $"{result.Error} Run this where Slurm's commands are installed, or leave out --executor slurm.");
        }

        // A submission that timed out may have been accepted all the same.
        string message = $"Slurm refused the step '{job.Step.Name}'. {result.Error}";
        try
        {
            _watcher.Cancel();
        }
        catch (IOException error) when (_submitted.Count > 0)
        {
            message += $"\n{error.Message}";
        }
        catch (IOException)
        {
            _watcher.Forget();
        }

        return new IOException(message);
    }

    /// <summary>Waits for the jobs, and requires the results of some steps.</summary>
    private void Finish(Step[] all, Step[] steps, CancellationToken cancellation)
    {
        QueuedJob[] failed = _watcher.Wait(all, cancellation);
        Step? unfinished = FirstUnfinished();
        for (int waited = 0; unfinished is not null && failed.Length == 0 && waited < LongestLagSeconds; waited++)
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            cancellation.ThrowIfCancellationRequested();
            unfinished = FirstUnfinished();
        }

        if (unfinished is not null)
        {
            _watcher.Forget();
            (string id, StepJob job) = _submitted.Single(submitted => submitted.Value.Step == unfinished);
            throw new IOException(TaskFailure.Describe(
                Array.ConvertAll(job.Indices(), index => Explain(job, index, [.. failed.Where(queued => queued.Id == id)]))));
        }

        Step? FirstUnfinished() => steps.FirstOrDefault(step => step.Missing().Length > 0);
    }

    /// <summary>
    /// A task that failed by itself has said why in its log. Otherwise Slurm's last word on it is all that is known.
    /// </summary>
    private TaskFailure Explain(StepJob job, int index, QueuedJob[] failed)
    {
        string log = _work.Folder.LogOf(job.Step.Name, index);
        string[] lines = File.Exists(log) ? File.ReadAllLines(log) : [];
        QueuedJob? own = Array.Find(failed, queued => queued.Index == index);
        string? state = (own ?? Array.Find(failed, queued => queued.Index is null))?.State;
        string? said = lines.LastOrDefault(
            line => line.StartsWith(LocalExecutor.Failed, StringComparison.Ordinal))?[LocalExecutor.Failed.Length..];
        string reason = state switch
        {
            "TIMEOUT" => "It reached its time limit. Raise --time in --sbatch, or --shards.",
            "OUT_OF_MEMORY" => "It ran out of memory. Raise --mem in --sbatch.",
            "CANCELLED" => "It was cancelled.",
            _ when said is not null => said,
            _ when lines.Length == 0 => $"It wrote no log. Every node must see {_work.Folder.Root}, and have room there.",
            _ => $"It ended as {state ?? "Slurm no longer knows"}. Its log ends: {lines[^1]}",
        };
        return new TaskFailure(TaskFailure.NameOf(job.Step, index), reason, log);
    }
}
