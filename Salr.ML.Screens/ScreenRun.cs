using Salr.ML.Imaging;
using Salr.ML.Rows;
using Salr.ML.Screens.Executors;
using Salr.ML.Screens.Executors.Slurm;
using Salr.ML.Screens.Folders;
using Salr.ML.Screens.Inputs;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens;

/// <summary>One run of a screen, which has its folder to itself: plan, do what is missing, and read the outcome.</summary>
internal sealed class ScreenRun : IDisposable
{
    private readonly ScreenOptions _options;
    private readonly ScreenFolder _folder;
    private readonly IProgress<SalrProgress>? _progress;
    private readonly Workers _workers;
    private readonly string[] _inputs;
    private readonly bool _areImages;
    private readonly IDisposable _claim;
    private readonly List<string> _warnings = [];

    public ScreenRun(
        IEnumerable<string> inputs,
        string folder,
        ScreenOptions options,
        IProgress<SalrProgress>? progress,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        options.Validate();
        _options = options;
        _folder = new ScreenFolder(folder);
        _progress = progress;
        _workers = Workers.Of(options.NumberOfThreads, cancellation);
        string[] small = [.. new[] { options.Fit.Experiment.SampleSheet, options.Fit.NamesFile }.OfType<string>()];
        (_inputs, _areImages) = InputFinder.Find([.. inputs], [.. small.Select(Path.GetFullPath), _folder.Rows, _folder.Work]);
        _folder.RequireApart([.. _inputs, .. small], _areImages ? [] : [.. _inputs.Where(Directory.Exists)]);
        _claim = _folder.Claim();
    }

    public ScreenStep[] DryRun()
    {
        (ScreenWork work, _, Step[] toDo, ScreenStep[] outline) = Prepare(mayWait: false);
        if (_options.Slurm is { } slurm && toDo.Length > 0)
        {
            OnSlurm(work, slurm).WriteScripts(toDo);
        }

        return outline;
    }

    public ScreenResult Run()
    {
        (ScreenWork work, Step[] steps, Step[] toDo, ScreenStep[] outline) = Prepare(mayWait: true);
        if (_options.Slurm is { } slurm && toDo.Length > 0)
        {
            OnSlurm(work, slurm).Run(steps, toDo, _workers.Cancellation);
        }
        else if (toDo.Length > 0)
        {
            LocalExecutor.Run(_folder, steps, _workers, _progress);
        }

        ScreenFiles files = work.Gathered.Read<ScreenFiles>();
        return new ScreenResult(work)
        {
            Steps = outline,
            SkippedImages = files.Skipped,
            OwnWarnings = [.. _warnings, .. files.Warnings],
            Files = [.. ScreenFolder.Results.Where(files.Files.ContainsKey)],
        };
    }

    public void Dispose() => _claim.Dispose();

    private (ScreenWork Work, Step[] Steps, Step[] ToDo, ScreenStep[] Outline) Prepare(bool mayWait)
    {
        _progress?.Report(new SalrProgress("Listing the inputs", 0));
        var planner = new Planner(_folder, _inputs, _options.Table, _options.Fit, _options.Shards, _workers);
        (ScreenWork work, Action writeLists) = _areImages ? planner.OfImages(_options.Images) : planner.OfTables();
        WarnOfIdleOptions();
        if (SlurmExecutor.SettleEarlierJobs(work, mayWait, _options.RunCommand, _progress, _workers.Cancellation) is { } doubt)
        {
            _warnings.Add(doubt);
        }

        Step[] steps = Steps.Of(work);
        int[][] missing = Array.ConvertAll(steps, step => step.Missing());
        if (missing.Any(tasks => tasks.Length > 0))
        {
            _folder.Begin(work.Describe());
            AtomicFile.Write(_folder.Plan, stream => Packed.Write(stream, work.Plan));
            writeLists();

            // Whatever is done again must be put in place again.
            missing[^1] = [0];
            foreach ((Step step, int[] tasks) in steps.Zip(missing))
            {
                Array.ForEach(tasks, task => Reset(step, task));
            }
        }

        return (
            work,
            steps,
            [.. steps.Where((_, index) => missing[index].Length > 0)],
            [.. steps.Zip(missing, (step, tasks) => new ScreenStep(step.Name, step.Tasks, tasks.Length))]);
    }

    private void Reset(Step step, int task)
    {
        step.Store.Remove(task);
        File.Delete(_folder.LogOf(step.Name, task));
    }

    private void WarnOfIdleOptions()
    {
        // The preset and the seed are for tables too.
        NucleiOptions given = _options.Images.Detection;
        NucleiOptions preset = given.Splitting == SplittingOptions.Paper ? NucleiOptions.Paper : new NucleiOptions();
        bool isGiven = _options.Images is not { LabelsPath: null, OverlayPath: null }
            || (given with { Seed = 0, NumberOfThreads = null }) != (preset with { Seed = 0 });
        if (!_areImages && isGiven)
        {
            _warnings.Add("The options for images have no effect: the inputs are tables.");
        }
    }

    private SlurmExecutor OnSlurm(ScreenWork work, SlurmOptions slurm)
    {
        string[] cpus = _options.NumberOfThreads is { } threads ? [$"--cpus-per-task={threads}"] : [];
        return new SlurmExecutor(
            work, [.. cpus, .. SbatchArguments.Parse(slurm.Arguments)], slurm.TaskCommand, _options.RunCommand, _progress);
    }
}
