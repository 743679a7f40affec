using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Microsoft.ML;
using Salr.ML.Imaging;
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

    private static readonly Dictionary<string, ForegroundMethod> Foregrounds = new()
    {
        ["edges"] = ForegroundMethod.EdgeLevel,
        ["otsu"] = ForegroundMethod.LogOtsu,
        ["glog"] = ForegroundMethod.GeneralizedLaplacian,
        ["mlog"] = ForegroundMethod.MultiscaleLaplacian,
    };

    private readonly Argument<string[]> _images = CommonOptions.Files("IMAGE", "TIFF, PNG or JPEG files, or folders of them.");

    private readonly Option<string> _out = new("--out")
    {
        HelpName = "nuclei.csv",
        Required = true,
        Description = "The table to write: a row a nucleus, with its centre and measurements.",
    };

    private readonly Option<bool> _mask =
        new("--mask") { Description = "The images are masks: any non-zero pixel is foreground." };

    private readonly Option<bool> _dark = new("--dark") { Description = "The nuclei are darker than their ground." };

    private readonly Option<string> _fields = new("--fields")
    {
        HelpName = "fields.csv",
        Description = "Write a row a field: its count, size, focus, saturation, unexplained stain and warnings.",
    };

    private readonly Option<string> _labels = new("--labels")
    {
        HelpName = "labels.tif",
        Description = "Write the label image. For several images, name a folder.",
    };

    private readonly Option<string> _overlay = new("--overlay")
    {
        HelpName = "overlay.png",
        Description = "Write a picture of the outlines and centres. For several images, name a folder.",
    };

    private readonly Option<string> _stain =
        new Option<string>("--stain")
        {
            Description = "'he' is for colour images of haematoxylin and eosin. [default: fluorescence]",
        }.AcceptOnlyFromAmong("fluorescence", "he");

    private readonly Option<int?> _channel = CommonOptions.Number<int>(
        "--channel", "N", "The channel that shows the nuclei, counted from 1.", "a whole number, counted from 1", channel =>
            channel > 0);

    private readonly Option<VoxelSpacing?> _spacing = new("--spacing")
    {
        HelpName = "Z,Y,X",
        Description = "The voxel size of stacks, in any one unit. [default: the file's]",
        CustomParser = ParseSpacing,
    };

    private readonly Option<double?> _radius =
        CommonOptions.Positive("--radius", "PIXELS", "The radius of a typical nucleus. [default: estimated for each image]");

    private readonly Option<string> _foreground =
        new Option<string>("--foreground")
        {
            Description = "How nuclei are told from background. [default: edges; for the paper preset, otsu]",
        }.AcceptOnlyFromAmong([.. Foregrounds.Keys]);

    private readonly Option<bool> _resume =
        new("--resume") { Description = "Go on with an interrupted batch, and skip its finished files." };

    private readonly Option<string> _report = ReportOption.New("the outlines, counts and sizes");
    private readonly Command _command = new("nuclei", "Find, split and measure the nuclei of images.");
    private readonly PlateArguments _plate;
    private readonly CommonOptions _common;
    private readonly Terminal _terminal;

    private NucleiCommand(Terminal terminal)
    {
        _terminal = terminal;
        _command.Add(_images);
        Array.ForEach<Option>([_out, _fields, _report, _labels, _overlay], _command.Add);
        Array.ForEach<Option>([_mask, _dark, _stain, _channel, _spacing, _radius, _foreground, _resume], _command.Add);
        _plate = new PlateArguments(_command);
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

    private static VoxelSpacing? ParseSpacing(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        double[] values = Array.ConvertAll(
            text.Split(','), part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : 0);
        if (values is [> 0 and double z, > 0 and double y, > 0 and double x])
        {
            return new VoxelSpacing(z, y, x);
        }

        result.AddError($"--spacing is '{text}', but must be three numbers above 0, such as 0.5,0.2,0.2.");
        return null;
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
        NucleiOptions detection = _plate.AddTo(DetectionOptions(parsed), parsed);
        bool isBatch = images.Length > 1 || Directory.Exists(images[0])
            || NucleiBatch.ListFields(images, new NucleiBatchOptions { Detection = detection }).Count > 1;
        var options = new NucleiBatchOptions
        {
            Detection = detection,
            Recursive = _plate.IsRecursive(parsed),
            LabelsPath = parsed.GetValue(_labels),
            OverlayPath = parsed.GetValue(_overlay),
            CheckpointFolder = isBatch ? $"{table}.resume" : null,
            Resume = isBatch && parsed.GetValue(_resume),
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

        // After a partial failure the checkpoints stay, so that mending one file does not cost the whole batch again.
        if (failed == 0 || (failed == result.Files.Count && !options.Resume))
        {
            result.DeleteCheckpoints();
        }

        return failed == 0 ? 0 : 1;
    }

    private NucleiOptions DetectionOptions(ParseResult parsed)
    {
        NucleiOptions preset = _common.IsPaper(parsed) ? NucleiOptions.Paper : new NucleiOptions();
        return preset with
        {
            IsMask = parsed.GetValue(_mask),
            Dark = parsed.GetValue(_dark),
            Stain = parsed.GetValue(_stain) == "he" ? Stain.HaematoxylinEosin : Stain.Fluorescence,
            Channel = parsed.GetValue(_channel),
            Spacing = parsed.GetValue(_spacing),
            Radius = parsed.GetValue(_radius),
            Foreground = parsed.GetValue(_foreground) is { } name ? Foregrounds[name] : preset.Foreground,
            Seed = _common.Seed(parsed) ?? preset.Seed,
            NumberOfThreads = _common.Threads(parsed),
        };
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
        result.Warnings.ToList().ForEach(_terminal.Warn);

        // A plate of like files would repeat one warning hundreds of times.
        foreach (IGrouping<string, string> files in result.Files
            .SelectMany(file => file.Warnings.Select(warning => (file.Path, Warning: warning)))
            .GroupBy(item => item.Warning, item => item.Path))
        {
            _terminal.Warn($"{files.First()}{(files.Count() > 1 ? $" and {files.Count() - 1} more" : "")}: {files.Key}");
        }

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
