using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors;

/// <summary>Runs tasks on this process's threads: all those of a screen, or those that one Slurm job was given.</summary>
/// <param name="workers">The threads, which the tasks that run together share.</param>
/// <param name="logOf">Gives the log of a step's task.</param>
internal sealed class LocalExecutor(Workers workers, Func<Step, int, string> logOf)
{
    /// <summary>What a log's line starts with when it says why a task failed.</summary>
    public const string Failed = "failed: ";

    public static void Run(ScreenFolder folder, Step[] steps, Workers workers, IProgress<SalrProgress>? progress)
    {
        var executor = new LocalExecutor(workers, (step, task) => folder.LogOf(step.Name, task));
        foreach ((int index, Step step) in steps.Index())
        {
            string stage = StepProgress.Title(steps, index);
            executor.Run(step, step.Missing(), fraction => progress?.Report(new SalrProgress(stage, fraction)));
        }
    }

    /// <summary>Runs some of a step's tasks. After a failure, those that have started finish, and no other starts.</summary>
    /// <param name="step">The step.</param>
    /// <param name="tasks">Its tasks to run.</param>
    /// <param name="report">Hears, one thread at a time, how much of the step is done.</param>
    public void Run(Step step, int[] tasks, Action<double> report)
    {
        int atOnce = Math.Max(1, Math.Min(tasks.Length, Math.Min(workers.Threads, step.MostAtOnce)));
        var progress = new StepProgress(step.Tasks, step.Tasks - tasks.Length, report);
        var waiting = new ConcurrentQueue<int>(tasks);
        var errors = new ConcurrentDictionary<int, Exception>();
        Task[] lanes = [.. Enumerable.Range(0, atOnce).Select(_ => Task.Factory.StartNew(
            Drain, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        Task.WaitAll(lanes);
        workers.Cancellation.ThrowIfCancellationRequested();
        if (!errors.IsEmpty)
        {
            throw Failure(step, [.. errors.OrderBy(error => error.Key)]);
        }

        void Drain()
        {
            while (errors.IsEmpty && !workers.Cancellation.IsCancellationRequested && waiting.TryDequeue(out int task))
            {
                var host = new TaskHost(workers with { Threads = workers.Threads / atOnce }, progress.ForTask());
                if (Attempt(step, task, host) is { } error)
                {
                    errors[task] = error;
                }
            }
        }
    }

    private static string Reason(Exception error) => error switch
    {
        // Linux's numbers for no space and for a quota, and Windows's for no space.
        IOException { HResult: 28 or 122 or unchecked((int)0x80070070) } => "The disk is full, or its quota is used up.",
        ArgumentException { ParamName: { } name } =>
            error.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal),
        InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException => error.Message,
        OutOfMemoryException => "There was not enough memory.",
        OperationCanceledException => "It was told to stop.",
        { InnerException: { } cause } => Reason(cause),
        _ => $"An unexpected {error.GetType().Name}: {error.Message}",
    };

    private Exception? Attempt(Step step, int task, TaskHost host)
    {
        long start = Stopwatch.GetTimestamp();
        string name = TaskFailure.NameOf(step, task);
        Log(string.Create(CultureInfo.InvariantCulture, $"{name} started on {Environment.MachineName} at {DateTime.UtcNow:u}"));
        try
        {
            step.Run(task, host);
            host.Report(1);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            Log(string.Create(CultureInfo.InvariantCulture, $"{name} finished in {seconds:F3} s"));
            return null;
        }
        catch (Exception error)
        {
            // The stack helps only with a fault of ours.
            string reason = Reason(error);
            Log($"{(reason.StartsWith("An unexpected", StringComparison.Ordinal) ? $"{error}\n" : "")}{Failed}{reason}");
            return error;
        }

        void Log(string line)
        {
            try
            {
                lock (logOf)
                {
                    File.AppendAllText(logOf(step, task), line + '\n');
                }
            }
            catch (IOException)
            {
                // On a full disk the task's own error is the one to report.
            }
        }
    }

    /// <summary>The error keeps the kind of the first task's, by which a caller tells bad usage from bad input.</summary>
    private Exception Failure(Step step, KeyValuePair<int, Exception>[] errors)
    {
        string message = TaskFailure.Describe(Array.ConvertAll(errors, error =>
            new TaskFailure(TaskFailure.NameOf(step, error.Key), Reason(error.Value), logOf(step, error.Key))));
        return errors[0].Value switch
        {
            ArgumentException cause => new ArgumentException(message, cause),
            InvalidDataException cause => new InvalidDataException(message, cause),
            Exception cause => new IOException(message, cause),
        };
    }
}
