using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Salr.ML.Imaging;

namespace Salr.ML.Cli.Nuclei;

/// <summary>The options that say how nuclei are found and pictured, which <c>nuclei</c> and <c>screen</c> share.</summary>
internal sealed class ImageArguments
{
    private static readonly Dictionary<string, ForegroundMethod> Foregrounds = new()
    {
        ["edges"] = ForegroundMethod.EdgeLevel,
        ["otsu"] = ForegroundMethod.LogOtsu,
        ["glog"] = ForegroundMethod.GeneralizedLaplacian,
        ["mlog"] = ForegroundMethod.MultiscaleLaplacian,
    };

    private readonly Option<bool> _mask =
        new("--mask") { Description = "The images are masks: any non-zero pixel is foreground." };

    private readonly Option<bool> _dark = new("--dark") { Description = "The nuclei are darker than their ground." };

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

    private readonly PlateArguments _plate;

    /// <summary>Adds the options to a command.</summary>
    public ImageArguments(Command command)
    {
        Array.ForEach<Option>([_labels, _overlay, _mask, _dark, _stain, _channel, _spacing, _radius, _foreground], command.Add);
        _plate = new PlateArguments(command);
    }

    public NucleiBatchOptions Read(ParseResult parsed, CommonOptions common) => new()
    {
        Detection = _plate.AddTo(Detection(parsed, common), parsed),
        Recursive = _plate.IsRecursive(parsed),
        LabelsPath = parsed.GetValue(_labels),
        OverlayPath = parsed.GetValue(_overlay),
    };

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

    private NucleiOptions Detection(ParseResult parsed, CommonOptions common)
    {
        NucleiOptions preset = common.IsPaper(parsed) ? NucleiOptions.Paper : new NucleiOptions();
        return preset with
        {
            IsMask = parsed.GetValue(_mask),
            Dark = parsed.GetValue(_dark),
            Stain = parsed.GetValue(_stain) == "he" ? Stain.HaematoxylinEosin : Stain.Fluorescence,
            Channel = parsed.GetValue(_channel),
            Spacing = parsed.GetValue(_spacing),
            Radius = parsed.GetValue(_radius),
            Foreground = parsed.GetValue(_foreground) is { } name ? Foregrounds[name] : preset.Foreground,
            Seed = common.Seed(parsed) ?? preset.Seed,
            NumberOfThreads = common.Threads(parsed),
        };
    }
}
