using System.Globalization;
using Salr.ML.Screens.Executors;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens;

/// <summary>
/// Takes folders of images, or tables, to labelled rows, a model, counts, abundance and the explorer, a shard at a time. The
/// results are the same at any number of shards, here or on Slurm, and for tables they are those of <c>FitTable</c>.
/// </summary>
public static class Screen
{
    /// <summary>Does whatever the folder lacks for these inputs and options. A bad image is listed and skipped.</summary>
    /// <param name="inputs">Tables, images, or folders of either.</param>
    /// <param name="folder">Takes the results, and the work that leads to them. It is made if need be.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="progress">Hears which step is running, and how much of it is done.</param>
    /// <param name="cancellationToken">Stops the work, and cancels this screen's Slurm jobs. What is finished is kept.</param>
    /// <exception cref="InvalidDataException">A table is damaged, or there is nothing to cluster.</exception>
    /// <exception cref="IOException">Another run has the folder, or a task failed. The message names its log.</exception>
    public static ScreenResult Run(
        IEnumerable<string> inputs,
        string folder,
        ScreenOptions? options = null,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        using var run = new ScreenRun(inputs, folder, options ?? new ScreenOptions(), progress, cancellationToken);
        return run.Run();
    }

    /// <summary>
    /// Plans as <see cref="Run"/> does, and starts no task. With <see cref="ScreenOptions.Slurm"/> it writes the jobs' scripts in
    /// the folder <c>slurm</c>, with <c>submit.sh</c> to submit them.
    /// </summary>
    /// <inheritdoc cref="Run"/>
    public static IReadOnlyList<ScreenStep> DryRun(
        IEnumerable<string> inputs, string folder, ScreenOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var run = new ScreenRun(inputs, folder, options ?? new ScreenOptions(), null, cancellationToken);
        return run.DryRun();
    }

    /// <summary>Does the work of one Slurm job. See <see cref="SlurmOptions.TaskCommand"/>.</summary>
    /// <param name="arguments">The words that the job's script puts after that command.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The words are not a script's.</exception>
    public static void RunTask(IReadOnlyList<string> arguments, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        int[] numbers =
            [.. arguments.Skip(3).Select(word => int.TryParse(word, CultureInfo.InvariantCulture, out int number) ? number : -1)];
        if (numbers is not [>= 0 and int index, > 0 and int width, > 0 and int threads])
        {
            throw new ArgumentException(
                "A task takes FOLDER KEY STEP INDEX WIDTH THREADS, as the scripts of a screen give them.");
        }

        var work = ScreenWork.Open(new ScreenFolder(arguments[0]), arguments[1]);
        Step step = Array.Find(Steps.Of(work), step => step.Name == arguments[2])
            ?? throw new ArgumentException($"The screen has no step '{arguments[2]}'.");
        new LocalExecutor(new Workers(threads, cancellationToken), (_, _) => work.Folder.LogOf(step.Name, index))
            .Run(step, step.Missing(task => task % width == index), _ => { });
    }
}
