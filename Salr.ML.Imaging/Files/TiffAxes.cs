using System.Globalization;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;

namespace Salr.ML.Imaging.Files;

/// <summary>What a TIFF's pages stand for, from the description that ImageJ, an OME writer or tifffile left in it.</summary>
/// <param name="Axes">C, Z and T with their lengths, the one that changes fastest first.</param>
internal sealed record TiffAxes(IReadOnlyList<(char Name, int Length)> Axes)
{
    // Up to this many unnamed pages are likelier to be stains than a stack thick enough to hold a nucleus.
    private const int MostUnnamedChannels = 5;

    public VoxelSpacing? Spacing { get; init; }

    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The pages of planes that OME metadata places one by one.</summary>
    public IReadOnlyDictionary<(int C, int Z, int T), int> PlacedPages { get; init; } = new Dictionary<(int, int, int), int>();

    /// <summary>Whether the metadata describes planes that lie in other files.</summary>
    public bool SpansFiles { get; init; }

    public double PageCount => Axes.Aggregate(1.0, (product, axis) => product * axis.Length);

    /// <param name="description">The first page's ImageDescription.</param>
    /// <param name="pages">The number of full-size pages.</param>
    /// <param name="page">The form of the pages.</param>
    /// <param name="pixelSize">A pixel's height and width by the resolution tags, if there are any.</param>
    public static TiffAxes Parse(string description, int pages, TiffPage page, (double Y, double X)? pixelSize)
    {
        try
        {
            TiffAxes? axes = description switch
            {
                _ when description.Contains("<OME", StringComparison.Ordinal) => FromOme(description, pages, page),
                _ when description.StartsWith("ImageJ=", StringComparison.Ordinal) => FromImageJ(description, pages, pixelSize),
                ['{', ..] => FromTifffile(description, page),
                _ => null,
            };
            return axes ?? Unnamed(pages);
        }
        catch (Exception error)
            when (error is XmlException or JsonException or FormatException or InvalidOperationException or OverflowException)
        {
            TiffAxes unnamed = Unnamed(pages);
            return unnamed with { Warnings = ["Its metadata cannot be read.", .. unnamed.Warnings] };
        }
    }

    public int LengthOf(char name) =>
        Axes.Where(axis => axis.Name == name).Aggregate(1, (product, axis) => product * axis.Length);

    public int PageOf(int channel, int slice, int frame)
    {
        if (PlacedPages.TryGetValue((channel, slice, frame), out int placed))
        {
            return placed;
        }

        int page = 0;
        int stride = 1;
        int[] position = [channel, slice, frame];
        foreach ((char name, int length) in Axes)
        {
            ref int rest = ref position["CZT".IndexOf(name, StringComparison.Ordinal)];
            page += stride * (rest % length);
            rest /= length;
            stride *= length;
        }

        return page;
    }

    private static TiffAxes Unnamed(int pages) => pages switch
    {
        1 => new TiffAxes([]),
        <= MostUnnamedChannels => new TiffAxes([('C', pages)])
        {
            Warnings = [$"It does not say what its {pages} pages are, and so few were read as channels."],
        },
        _ => new TiffAxes([('Z', pages)])
        {
            Warnings = [$"It does not say what its {pages} pages are, and they were read as depth. " +
                "If they are time points or channels, save it as an ImageJ hyperstack or an OME-TIFF."],
        },
    };

    private static TiffAxes? FromImageJ(string description, int pages, (double Y, double X)? pixelSize)
    {
        ILookup<string, string> fields = description.Split('\n', StringSplitOptions.TrimEntries)
            .Select(line => line.Split('=', 2))
            .ToLookup(parts => parts[0], parts => parts[^1]);
        int Length(string key) => Count(fields[key].FirstOrDefault());

        var axes = new TiffAxes([('C', Length("channels")), ('Z', Length("slices")), ('T', Length("frames"))]);
        if (axes.PageCount == 1)
        {
            axes = Unnamed(Math.Max(pages, Length("images")));
        }

        // ImageJ leaves the spacing out of a calibrated stack when it is exactly 1.
        double? step = Real(fields["spacing"].FirstOrDefault()) ?? (fields.Contains("unit") ? 1 : null);
        (double y, double x) = pixelSize ?? (1, 1);
        return axes with { Spacing = step is { } z ? new VoxelSpacing(Math.Abs(z), y, x) : null };
    }

    private static TiffAxes? FromOme(string description, int pages, TiffPage page)
    {
        XElement root = XDocument.Parse(description).Root!;
        XElement[] series = [.. Named(root.Descendants(), "Pixels")];
        if (series is not [XElement pixels, ..])
        {
            return null;
        }

        // SizeC counts the three colours of an RGB page as three channels.
        int Length(char name) =>
            Math.Max(1, Count((string?)pixels.Attribute($"Size{name}")) / (name == 'C' ? page.SamplesPerPixel : 1));
        XElement[] planes = [.. Named(pixels.Elements(), "TiffData")];
        string order = (string?)pixels.Attribute("DimensionOrder") ?? "XYCZT";
        var axes = new TiffAxes([.. order.Where(name => name is 'C' or 'Z' or 'T').Select(name => (name, Length(name)))])
        {
            ChannelNames = [.. Named(pixels.Elements(), "Channel").Select(channel => (string?)channel.Attribute("Name") ?? "")],
            Spacing = (Micrometres(pixels, 'Z'), Micrometres(pixels, 'Y'), Micrometres(pixels, 'X')) is ({ } z, { } y, { } x)
                ? new VoxelSpacing(z, y, x)
                : null,
            PlacedPages = planes.Where(plane => plane.Attribute("IFD") is not null)
                .DistinctBy(PositionOf)
                .ToDictionary(PositionOf, plane => (int)plane.Attribute("IFD")!),
            SpansFiles = Named(planes.Elements(), "UUID").Select(file => file.Value).Distinct().Count() > 1,
            Warnings = series.Length > 1 ? [$"It holds {series.Length} image series, and only the first was read."] : [],
        };

        // One plane of a set that is spread over files is an image in its own right.
        return axes.SpansFiles && pages == 1 ? new TiffAxes([]) : axes;
    }

    private static TiffAxes? FromTifffile(string description, TiffPage page)
    {
        using JsonDocument document = JsonDocument.Parse(description);
        if (!document.RootElement.TryGetProperty("axes", out JsonElement names)
            || !document.RootElement.TryGetProperty("shape", out JsonElement shape))
        {
            return null;
        }

        List<(char Name, int Length)> axes = [.. (names.GetString() ?? "").ToUpperInvariant()
            .Zip(shape.EnumerateArray().Select(length => length.GetInt32()))
            .Where(axis => axis.First is not ('X' or 'Y') && axis.Second > 1)
            .Reverse()];
        if (page.SamplesPerPixel > 1 && axes.Count > 0 && axes[0].Length == page.SamplesPerPixel)
        {
            axes.RemoveAt(0);
        }

        return axes.TrueForAll(axis => axis.Name is 'C' or 'Z' or 'T') ? new TiffAxes(axes) : null;
    }

    private static (int C, int Z, int T) PositionOf(XElement plane) =>
        ((int?)plane.Attribute("FirstC") ?? 0, (int?)plane.Attribute("FirstZ") ?? 0, (int?)plane.Attribute("FirstT") ?? 0);

    private static double? Micrometres(XElement pixels, char axis) =>
        Real((string?)pixels.Attribute($"PhysicalSize{axis}")) * (string?)pixels.Attribute($"PhysicalSize{axis}Unit") switch
        {
            "nm" => 1e-3,
            "mm" => 1e3,
            "cm" => 1e4,
            "m" => 1e6,
            _ => 1,
        };

    private static IEnumerable<XElement> Named(IEnumerable<XElement> elements, string name) =>
        elements.Where(element => element.Name.LocalName == name);

    private static int Count(string? text) => text is null ? 1 : Math.Max(1, int.Parse(text, CultureInfo.InvariantCulture));

    private static double? Real(string? text) => text is null ? null : double.Parse(text, CultureInfo.InvariantCulture);
}
