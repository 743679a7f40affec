using System.CommandLine;
using System.CommandLine.Parsing;
using Salr.ML.Imaging;

namespace Salr.ML.Cli.Nuclei;

/// <summary>The options that say how a plate's files are laid out, and what to measure in them.</summary>
internal sealed class PlateArguments
{
    private readonly Option<string> _channels = new("--channels")
    {
        HelpName = "DAPI=_w1,H2AX=_w2",
        Description = "Join the files whose names differ only in these parts; the first is the nuclear stain. " +
            "Names alone, as in DAPI,H2AX, name the channels of each file.",
    };

    private readonly Option<bool> _recursive =
        new("--recursive") { Description = "Search the folders within folders, skipping thumbnails, labels and overlays." };

    private readonly Option<string> _pattern = new("--name-pattern")
    {
        HelpName = "REGEX",
        Description = "Read file names by a pattern with groups named plate, well (or row and column) and site. " +
            "[default: with --channels, the usual makers' names]",
    };

    private readonly Option<NucleiMeasures> _measure = new("--measure")
    {
        HelpName = "foci,ring,texture",
        Description = "Also measure these. Intensities are then less the local background, and sizes are in microns too.",
        CustomParser = ParseMeasures,
    };

    private readonly Option<double?> _pixelSize =
        CommonOptions.Positive("--pixel-size", "MICRONS", "A pixel's width, for sizes in microns. [default: the file's]");

    public PlateArguments(Command command) =>
        Array.ForEach<Option>([_channels, _recursive, _pattern, _measure, _pixelSize], command.Add);

    public bool IsRecursive(ParseResult parsed) => parsed.GetValue(_recursive);

    public NucleiOptions AddTo(NucleiOptions options, ParseResult parsed) => options with
    {
        Channels = parsed.GetValue(_channels),
        NamePattern = parsed.GetValue(_pattern),
        Measure = parsed.GetValue(_measure),
        PixelSize = parsed.GetValue(_pixelSize),
    };

    private static NucleiMeasures ParseMeasures(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (!text.Any(char.IsDigit) && Enum.TryParse(text, ignoreCase: true, out NucleiMeasures measures))
        {
            return measures;
        }

        result.AddError($"--measure is '{text}', but must be some of foci, ring and texture, with commas between.");
        return NucleiMeasures.None;
    }
}
