using System.CommandLine;
using Salr.ML.Cli.Nuclei;
using Salr.ML.Cli.Tables;
using Salr.ML.IO;
using Salr.ML.Screens;
using static Salr.ML.Plots.Drawing.Words;

namespace Salr.ML.Cli.Screens;

/// <summary><c>salr screen</c>.</summary>
internal sealed class ScreenCommand
{
    private const string Slurm = "slurm";
    private const string Sbatch = "--sbatch";

    /// <summary>The rest are in the folder's list.</summary>
    private const int MostSkippedShown = 10;

    private readonly Option<string> _out = new("--out")
    {
        HelpName = "FOLDER",
        Required = true,
        Description = "Takes the labelled rows, the model, the counts and the explorer. A rerun does only what it lacks.",
    };

    private readonly Option<int?> _shards = CommonOptions.Number<int>(
        "--shards",
        "N",
        "The most parts to divide the work into. No label depends on it. [default: by the size of the input]",
        "a whole number above 0",
        count => count > 0);

    private readonly Option<string> _executor =
        new Option<string>("--executor") { Description = "Where the work runs. [default: local]" }
            .AcceptOnlyFromAmong("local", Slurm);

    private readonly Option<string> _sbatch = new(Sbatch)
    {
        HelpName = "\"ARGS\"",
        Description = "Options for every Slurm job, such as \"--partition=short --account=lab --mem=2G\".",
    };

    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Arity = ArgumentArity.Zero,
        Description = "Say what is left to do, and start nothing. For Slurm, write the scripts.",
    };

    private readonly Option<bool> _resume = new("--resume") { Hidden = true, Description = "A screen always resumes." };

    private readonly Command _command =
        new("screen", "Take many plates of images, or many tables, to clusters in shards, here or on Slurm.");

    private readonly TableArguments _inputs;
    private readonly ClusterArguments _fit;
    private readonly ImageArguments _images;
    private readonly CopyOptions _copies;
    private readonly Terminal _terminal;

    private ScreenCommand(Terminal terminal)
    {
        _terminal = terminal;
        Array.ForEach<Option>([_out, _shards, _executor, _sbatch, _dryRun, _resume], _command.Add);
        _inputs = new TableArguments(_command, "INPUT", "Images or tables, or folders of either.");
        _fit = new ClusterArguments(_command);
        _images = new ImageArguments(_command);
        _copies = new CopyOptions(_command);
        _inputs.AddFormatOptions(_command);
        _command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new ScreenCommand(terminal)._command;

    /// <summary>
    /// Joins <c>--sbatch</c> to its value. The parser would take a value such as "--exclude=node1" for a flag of the tool's own.
    /// </summary>
    public static string[] JoinSbatch(string[] arguments) =>
        arguments is ["screen", ..] && Array.IndexOf(arguments, Sbatch) is > 0 and int flag
            && arguments.ElementAtOrDefault(flag + 1) is { Length: > 0 } value
            ? [.. arguments[..flag], $"{Sbatch}={value}", .. arguments[(flag + 2)..]]
            : arguments;

    private void Run(ParseResult parsed)
    {
        string[] inputs = _inputs.Paths(parsed);
        string folder = parsed.GetRequiredValue(_out);
        ScreenOptions options = ReadOptions(parsed);
        _copies.Check(parsed, inputs, folder, options.Fit);
        if (parsed.GetValue(_dryRun))
        {
            PrintPlan(Screen.DryRun(inputs, folder, options, _terminal.Cancellation), folder, options);
            return;
        }

        ScreenResult result = Work(inputs, folder, options);
        string[] copies = _copies.Write(parsed, result, _terminal);
        PrintSkipped(result.SkippedImages, folder);
        ResultPrinter.PrintWarnings(result.OwnWarnings, _terminal);
        string[] results = [.. result.Files.Prepend("rows").Select(name => Path.Combine(folder, name))];
        ResultPrinter.PrintFit(result.Clustered, [.. results.Union(copies)], _terminal);
        _terminal.Out.WriteLine(Workload("Ran", result.Steps));
    }

    private ScreenOptions ReadOptions(ParseResult parsed)
    {
        bool isSlurm = parsed.GetValue(_executor) == Slurm;
        string? sbatch = parsed.GetValue(_sbatch);
        if (sbatch is not null && !isSlurm)
        {
            throw new ArgumentException(
                "--sbatch needs --executor slurm. Without it the whole screen would run on this machine.");
        }

        TableFitOptions fit = _fit.Read(parsed);
        return new ScreenOptions
        {
            Images = _images.Read(parsed, _fit.Common),
            Table = _inputs.Read(parsed, _fit.Weight(parsed)),
            Fit = fit,
            Shards = parsed.GetValue(_shards),
            NumberOfThreads = _fit.Common.Threads(parsed),
            Slurm = isSlurm ? new SlurmOptions { Arguments = sbatch ?? "", TaskCommand = TaskCommand.Words } : null,
        };
    }

    private ScreenResult Work(string[] inputs, string folder, ScreenOptions options)
    {
        try
        {
            using ProgressBar bar = _terminal.StartProgress();
            IProgress<SalrProgress> progress = _terminal.IsInteractive
                ? bar.For<SalrProgress>(step => (step.Stage, step.Fraction))
                : new ProgressLines(_terminal.Error);
            return Screen.Run(inputs, folder, options, progress, _terminal.Cancellation);
        }
        catch (OperationCanceledException)
        {
            _terminal.Error.WriteLine("What is finished is kept. To go on, run the same command again.");
            throw;
        }
    }

    private static string Workload(string verb, IReadOnlyList<ScreenStep> steps) =>
        $"{verb} {Count(steps.Sum(step => step.ToDo))} of {Count(steps.Sum(step => step.Tasks), "task")}, "
        + $"in {Count(steps.Max(step => step.Tasks), "shard")}.";

    private void PrintPlan(IReadOnlyList<ScreenStep> steps, string folder, ScreenOptions options)
    {
        TextWriter output = _terminal.Out;
        output.WriteLine($"{"step",-12} {"tasks",6} {"to do",6}");
        foreach (ScreenStep step in steps)
        {
            output.WriteLine($"{step.Name,-12} {step.Tasks,6} {step.ToDo,6}");
        }

        output.WriteLine(Workload("Would run", steps));
        if (options.Slurm is not null && steps.Any(step => step.ToDo > 0))
        {
            output.WriteLine(
                $"Wrote the scripts in {Path.Combine(folder, "slurm")}, and submitted nothing. submit.sh submits them.");
        }
    }

    private void PrintSkipped(IReadOnlyList<string> skipped, string folder)
    {
        ResultPrinter.PrintWarnings(skipped.Take(MostSkippedShown).Select(error => $"Skipped: {error}"), _terminal);
        if (skipped.Count > 0)
        {
            _terminal.Out.WriteLine(
                $"Skipped {Count(skipped.Count, "image")} that could not be read: see {Path.Combine(folder, "skipped.csv")}.");
        }
    }

    /// <summary>Progress for a log, where nothing can be drawn over: a line when a stage starts, and then one a minute.</summary>
    private sealed class ProgressLines(TextWriter log) : IProgress<SalrProgress>
    {
        private const long MillisecondsApart = 60_000;

        private string _stage = "";
        private long _writtenAt;

        public void Report(SalrProgress value)
        {
            if (value.Stage != _stage || Environment.TickCount64 - _writtenAt >= MillisecondsApart)
            {
                (_stage, _writtenAt) = (value.Stage, Environment.TickCount64);
                log.WriteLine(value.Fraction > 0 ? $"{value.Stage}, {Math.Floor(100 * value.Fraction)}%" : value.Stage);
            }
        }
    }
}
