using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors;

/// <summary>A task that left no result.</summary>
/// <param name="Name">Its step and number.</param>
/// <param name="Reason">What is known of why.</param>
/// <param name="Log">Its log.</param>
internal sealed record TaskFailure(string Name, string Reason, string Log)
{
    private const int MostNamed = 5;

    public static string NameOf(Step step, int task) => $"{step.Name}-{task}";

    /// <summary>The message that ends a run. Tasks that failed alike are told once.</summary>
    public static string Describe(IReadOnlyList<TaskFailure> failures)
    {
        IGrouping<string, TaskFailure>[] kinds = [.. failures.GroupBy(failure => failure.Reason)];
        IEnumerable<string> lines = kinds.Take(MostNamed).Select(alike =>
            $"Task {alike.First().Name}{(alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "")} failed: {alike.Key}\n"
            + $"  Its log is {alike.First().Log}");
        string[] more = kinds.Length > MostNamed
            ? [$"{kinds.Skip(MostNamed).Sum(alike => alike.Count())} other tasks failed too."]
            : [];
        return string.Join('\n', [.. lines, .. more, "What is finished is kept. Run the command again to do the rest."]);
    }
}
