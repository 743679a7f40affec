using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors;

/// <summary>Adds up how far a step's tasks have come, and reports one thread at a time.</summary>
internal sealed class StepProgress
{
    private readonly Lock _gate = new();
    private readonly int _tasks;
    private readonly Action<double> _report;
    private double _done;

    public StepProgress(int tasks, int finished, Action<double> report)
    {
        _tasks = tasks;
        _done = finished;
        _report = report;
        report(_done / tasks);
    }

    public static string Title(Step[] steps, int index) => $"Step {index + 1} of {steps.Length}: {steps[index].Name}";

    /// <summary>Hears how much of one task is done.</summary>
    public Action<double> ForTask()
    {
        double own = 0;
        return fraction =>
        {
            lock (_gate)
            {
                _done += Math.Max(0, fraction - own);
                own = Math.Max(own, fraction);
                _report(Math.Min(1, _done / _tasks));
            }
        };
    }
}
