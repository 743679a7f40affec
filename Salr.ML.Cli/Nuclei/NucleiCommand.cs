using System.CommandLine;
using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Batches;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.Plots;
using static Salr.ML.Plots.Drawing.Words;

namespace Salr.ML.Cli.Nuclei;

/// <summary><c>salr nuclei</c>: finds, splits and measures the nuclei of images.</summary>
internal sealed class NucleiCommand
{
    /// <summary>The images that a report pictures. Each adds up to half a megabyte to it.</summary>
    private const int ReportedImages = 12;

    private readonly Argument<string[]> _images = CommonOptions.Files("IMAGE", "TIFF, PNG or JPEG files, or folders of them.");

    private readonly Option<string> _out = new("--out")
    {
        HelpName = "nuclei.csv",
        Required = true,
        Description = "The table to write: a row a nucleus, with its centre and measurements.",
    };

    private readonly Option<string> _fields = new("--fields")
    {
        HelpName = "fields.csv",
        Description = "Write a row a field: its count, size, focus, saturation, unexplained stain and warnings.",
    };

    private readonly Option<bool> _resume =
        new("--resume") { Description = "Go on with an interrupted batch, and skip its finished files." };

    private readonly Option<string> _report = ReportOption.New("the outlines, counts and sizes");
    private readonly Command _command = new("nuclei", "Find, split and measure the nuclei of images.");
    private readonly ImageArguments _options;
    private readonly CommonOptions _common;
    private readonly Terminal _terminal;

    private NucleiCommand(Terminal terminal)
    {
        _terminal = terminal;
        _command.Add(_images);
        Array.ForEach<Option>([_out, _fields, _report, _resume], _command.Add);
        _options = new ImageArguments(_command);
        _common = new CommonOptions(_command);
        _command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new NucleiCommand(terminal)._command;

    /// <summary>Writes a table of nuclei without its vector of features, which repeats other columns.</summary>
    public static void SaveTable(IDataView nuclei, string path, CancellationToken cancellation)
    {
        var ml = new MLContext();
        ml.Data.SaveTable(ml.Transforms.DropColumns("Features").Fit(nuclei).Transform(nuclei), path, cancellation);
    }

    private int Run(ParseResult parsed)
    {
        string[] images = parsed.GetRequiredValue(_images);
        string table = parsed.GetRequiredValue(_out);
        string? report = parsed.GetValue(_report);
        string? fields = parsed.GetValue(_fields);
        TableWriter.CheckName(table);
        TableWriter.CheckName(fields ?? table);
        OutputPaths.Check(images, [table, fields, report]);
        NucleiBatchOptions options = _options.Read(parsed, _common);
        string? checkpoints = NucleiBatch.CheckpointFolderFor(table, images, options);
        options = options with
        {
            CheckpointFolder = checkpoints,
            Resume = checkpoints is not null && parsed.GetValue(_resume),
            Previews = report is null ? 0 : ReportedImages,
        };
        NucleiBatchResult result = Detect(images, options);
        ReportProblems(result);
        int failed = result.Files.Count(file => file.Error is not null);
        if (failed < result.Files.Count)
        {
            SalrReport? page = report is null ? null : SalrReport.Of(result);
            SaveTable(result.Table, table, _terminal.Cancellation);
            if (fields is not null)
            {
                new MLContext().Data.SaveTable(result.Fields, fields, _terminal.Cancellation);
            }

            page?.Save(report!);
            Summarise(result, failed, string.Join(", ", new[] { table, fields, report }.OfType<string>()));
        }

        result.DeleteSpentCheckpoints();
        return failed == 0 ? 0 : 1;
    }

    private NucleiBatchResult Detect(string[] images, NucleiBatchOptions options)
    {
        try
        {
            using ProgressBar bar = _terminal.StartProgress();
            IProgress<NucleiProgress> progress =
                bar.For<NucleiProgress>(step => ($"{step.Done} of {step.Total} files", (double)step.Done / step.Total));
            return NucleiBatch.Run(images, options, progress, _terminal.Cancellation);
        }
        catch (OperationCanceledException) when (options.CheckpointFolder is not null)
        {
            _terminal.Error.WriteLine("The finished files are kept. To go on, run the same command with --resume.");
            throw;
        }
    }

    private void ReportProblems(NucleiBatchResult result)
    {
        Array.ForEach([.. result.Warnings, .. FieldWarnings.Group(result.Files)], _terminal.Warn);
        foreach (string error in result.Files.Select(file => file.Error).OfType<string>())
        {
            _terminal.Error.WriteLine($"error: {error}");
        }
    }

    private void Summarise(NucleiBatchResult result, int failed, string written)
    {
        string unit = result.Options.Channels is null ? "file" : "field";
        int resumed = result.Files.Count(file => file.WasResumed);
        _terminal.Out.WriteLine(
            $"Found {Count(result.Files.Sum(file => (long)file.Count), "nucleus", "nuclei")} " +
            $"in {Count(result.Files.Count - failed, unit)}" +
            (resumed > 0 ? $" ({resumed} from the earlier run)." : "."));
        _terminal.Out.WriteLine($"Wrote {written}");
        if (failed > 0)
        {
            _terminal.Out.WriteLine(
                $"{Count(failed, unit)} failed. With --resume, the same command tries only what is missing.");
        }
    }
}
