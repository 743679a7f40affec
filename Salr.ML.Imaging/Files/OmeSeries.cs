using System.Xml.Linq;

namespace Salr.ML.Imaging.Files;

/// <summary>Places the planes of one series of an OME-TIFF, as its TiffData elements say.</summary>
internal sealed class OmeSeries
{
    private readonly OmeDocument _document;
    private readonly TiffPages _file;
    private readonly XElement _pixels;

    private OmeSeries(OmeDocument document, TiffPages file, int series)
    {
        _document = document;
        _file = file;
        _pixels = document.PixelsOf(series);
    }

    /// <summary>With no TiffData at all, the planes follow each other from the first page, as with an empty one.</summary>
    private IEnumerable<XElement> Blocks => OmeDocument.Named(_pixels, "TiffData").DefaultIfEmpty(new XElement("TiffData"));

    private IEnumerable<XElement> OwnBlocks => Blocks.Where(block => _document.FileOf(block) is null);

    private TiffPage Form => _file.FormOf(FirstPage(OwnBlocks.First()));

    public static TiffSeries Read(OmeDocument document, TiffPages file, int series)
    {
        var own = new OmeSeries(document, file, series);
        string[] others = [.. own.Blocks.Select(document.FileOf).OfType<string>().Distinct()];
        if (file.Count == 1 && others.Length > 0 && !others.Any(name => File.Exists(document.Beside(name, mustExist: false))))
        {
            return TiffSeries.Unnamed(file).Warn("It is one plane of a set of OME-TIFF files, and was read without the others.");
        }

        TiffSeries read = own.Place();
        return read with
        {
            Header = read.Header with { Well = document.WellOf(series) },
            OtherFiles = [.. others.Select(name => document.Beside(name)), .. new[] { document.MetadataFile }.OfType<string>()],
            UsedPages = Enumerable.Range(0, document.Count).SelectMany(any => new OmeSeries(document, file, any).OwnPages()),
        };
    }

    private static int FirstPage(XElement block) => (int?)block.Attribute("IFD") ?? 0;

    private TiffSeries Place()
    {
        TiffPage form = Form;
        TiffAxes axes = PlaneAxes(form);
        if ((Size('X', form.Width), Size('Y', form.Height)) != (form.Width, form.Height))
        {
            throw _file.Errors.Damaged($"its metadata describes planes of {Size('X')} x {Size('Y')}, which its pages are not");
        }

        Dictionary<long, PlaneAddress> planes = [];
        foreach (XElement block in Blocks)
        {
            string? path = _document.FileOf(block) is { } name ? _document.Beside(name) : null;
            (long first, int count) = PlanesOf(block, axes);
            for (int i = 0; i < count; i++)
            {
                planes[first + i] = new PlaneAddress(path, FirstPage(block) + i, 0);
            }
        }

        if (planes.Count < axes.Span || planes.Keys.Any(plane => plane < 0 || plane >= axes.Span))
        {
            throw _file.Errors.CutShort($"its metadata describes {axes.Span} pages, and it holds {planes.Count}");
        }

        // Where the channels of a page include what the page calls alpha, the metadata rules.
        int samples = Size('C') % form.SamplesPerPixel == 0 ? form.SamplesPerPixel : form.Channels;
        return new TiffSeries(
            HeaderOf(form, axes, samples),
            form,
            (channel, slice, frame) =>
                planes[axes.OffsetOf(channel / samples, slice, frame)] with { Sample = channel % samples });
    }

    private ImageHeader HeaderOf(TiffPage form, TiffAxes axes, int samples)
    {
        int channels = int.CreateSaturating((long)axes.LengthOf('C') * samples);
        (double? x, double? y, double? z) = (Microns('X'), Microns('Y'), Microns('Z'));
        return new ImageHeader(new Extent(form.Width, form.Height, axes.LengthOf('Z')), channels)
        {
            Frames = axes.LengthOf('T'),
            IsColor = form.IsColor && channels == 3,
            ChannelNames = [.. OmeDocument.Named(_pixels, "Channel").Select(channel => (string?)channel.Attribute("Name") ?? "")],
            Spacing = x is null || y is null || z is null ? null : new VoxelSpacing(z.Value, y.Value, x.Value),
            Microns = x is null ? null : new PixelSize(x.Value, y ?? x.Value).InMicrons("um"),
        };
    }

    /// <summary>The axes across pages. SizeC counts the three colours of an RGB page as three channels.</summary>
    private TiffAxes PlaneAxes(TiffPage form) => TiffAxes.OfArray(
        ((string?)_pixels.Attribute("DimensionOrder") ?? "XYCZT")
            .Where(name => name is 'C' or 'Z' or 'T')
            .Select(name => (name, Math.Max(1, Size(name) / (name == 'C' ? form.SamplesPerPixel : 1)))));

    /// <summary>A block holds one plane if it names a page, and else as many as there are, unless it says how many.</summary>
    private (long First, int Count) PlanesOf(XElement block, TiffAxes axes)
    {
        // No microscope's series comes near this, and a table of more would fill the memory.
        const int MostPlanes = 10_000_000;
        int First(char name) => (int?)block.Attribute($"First{name}") ?? 0;
        long first = axes.OffsetOf(First('C'), First('Z'), First('T'));
        bool isOwn = _document.FileOf(block) is null;
        double room = Math.Min(axes.Span - first, isOwn ? _file.Count - FirstPage(block) : MostPlanes);
        double count = (int?)block.Attribute("PlaneCount") ?? (block.Attribute("IFD") is null ? room : 1);
        return (first, (int)Math.Clamp(count, 0, Math.Max(0, room)));
    }

    private IEnumerable<int> OwnPages()
    {
        int first = FirstPage(OwnBlocks.First());
        TiffAxes axes = PlaneAxes(first >= 0 && first < _file.Count ? Form : _file.First);
        return OwnBlocks.SelectMany(block => Enumerable.Range(FirstPage(block), PlanesOf(block, axes).Count));
    }

    private int Size(char axis, int absent = 1) =>
        (string?)_pixels.Attribute($"Size{axis}") is { } text ? TiffDialects.Count(text) : absent;

    private double? Microns(char axis) =>
        TiffDialects.Real((string?)_pixels.Attribute($"PhysicalSize{axis}"))
        * PixelSize.MicronsIn((string?)_pixels.Attribute($"PhysicalSize{axis}Unit") ?? "um");
}
