using Salr.ML.Screens.Folders;

namespace Salr.ML.Screens.Stages;

/// <summary>The threads that a task may use, and who hears how much of it is done.</summary>
internal sealed record TaskHost(Workers Workers, Action<double> Report)
{
    /// <summary>What to do at each block of rows: stop if asked to, and report.</summary>
    public void OnBlock(double fraction)
    {
        Workers.Cancellation.ThrowIfCancellationRequested();
        Report(fraction);
    }
}

/// <summary>Tasks that may run side by side, once those of the step before have all finished.</summary>
/// <param name="Name">One word, for logs, scripts and progress.</param>
/// <param name="Tasks">The number of tasks: one for each shard, or just one.</param>
/// <param name="Store">Where each task leaves its result, as the last thing that it does.</param>
/// <param name="Run">Runs the task of some number.</param>
internal sealed record Step(string Name, int Tasks, StepStore Store, Action<int, TaskHost> Run)
{
    /// <summary>Whether the files that a finished task made, besides its result, are still there.</summary>
    public Func<int, bool> IsIntact { get; init; } = _ => true;

    /// <summary>How many of the tasks fit in one process's memory.</summary>
    public int MostAtOnce { get; init; } = int.MaxValue;

    /// <summary>Where the one task that reads these results leaves its own, if they are not kept once it has.</summary>
    public StepStore? MergedInto { get; init; }

    /// <summary>The tasks whose results are there, or are no longer needed.</summary>
    public HashSet<int> Finished() => MergedInto?.Finished().Count > 0 ? [.. Enumerable.Range(0, Tasks)] : Store.Finished();

    /// <summary>The tasks that are still to do, of all or of some.</summary>
    public int[] Missing(Func<int, bool>? among = null)
    {
        HashSet<int> finished = Finished();
        return [.. Enumerable.Range(0, Tasks).Where(among ?? (_ => true)).Where(task => !finished.Contains(task)
            || !IsIntact(task))];
    }
}
