using Microsoft.ML;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Foreground;
using Salr.ML.Imaging.Measuring;
using Salr.ML.Imaging.Plates;
using Salr.ML.Imaging.Tables;

namespace Salr.ML.Imaging;

/// <summary>The nuclei of one image. It is immutable, and safe to share between threads.</summary>
public sealed class NucleiResult
{
    internal NucleiResult(MicroscopeImage image, int[] labels, MeasuredField measured)
    {
        Image = image;
        Labels = labels;
        Measured = measured;
        Nuclei = measured.Nuclei.AsReadOnly();
    }

    /// <summary>The image in which they were found.</summary>
    public MicroscopeImage Image { get; }

    /// <summary>Each pixel's nucleus, or 0 for background, in the order of the image's pixels.</summary>
    public ReadOnlyMemory<int> Labels { get; }

    /// <summary>The nuclei. The one with label n is at index n - 1.</summary>
    public IReadOnlyList<Nucleus> Nuclei { get; }

    /// <summary>What had to be assumed about the image, and why its nuclei are doubtful.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>How far the nuclei can be trusted.</summary>
    public FieldQuality Quality { get; internal init; } = new();

    /// <summary>Where the nuclei were sought; null for a mask.</summary>
    internal NuclearSignal? Signal { get; init; }

    internal NucleiOptions Options { get; init; } = new();

    internal VoxelSpacing? Spacing { get; init; }

    internal MeasuredField Measured { get; }

    internal bool NeedsThirtyTwoBits => Nuclei.Count > ushort.MaxValue;

    internal TableLayout Layout => TableLayout.Of(Image.Header, Options.MeasuresIntensity ? Image.ChannelCount : 0) with
    {
        ChannelNames = Options.ChannelList?.Names,
        Measurements = Measured.Columns,
        Well = Well,
    };

    internal ImageHeader LabelHeader => new(Image.Extent, 1) { Spacing = Spacing };

    /// <summary>A pattern of the user's own rules over the file's metadata, and that over the usual names.</summary>
    private WellSite? Well => !Options.NamesWells || Image.Header.Path is not { } name
        ? null
        : (Options.NamePattern is null ? Image.Header.Well : null)
            ?? PlateNames.Locate(ImageName.Parse(name).File, Options.NamePattern);

    /// <summary>
    /// The nuclei as a table, a row each, with the columns that <see cref="NucleiCatalog.ListNuclei"/> describes.
    /// </summary>
    public IDataView ToDataView() => new NucleiTable(Layout, Rows(Image.Header.Path ?? ""), Nuclei.Count);

    /// <summary>Writes the labels as a TIFF: of 16 bits, or of 32 if there are over 65,535 nuclei.</summary>
    /// <param name="path">The file. It is written whole or not at all.</param>
    public void SaveLabels(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new TiffWriter(stream, LabelHeader);
        writer.WriteLabels(Labels.Span, NeedsThirtyTwoBits);
    });

    /// <summary>
    /// Draws the outlines and centres on the image, or on the middle slice of a stack, as a PNG. Where foci were measured it
    /// shows their channels, with a ring round each focus and a square round each micronucleus.
    /// </summary>
    /// <param name="longestSide">A larger image is shrunk by a whole factor to fit this many pixels.</param>
    public byte[] DrawOverlay(int longestSide = 4096)
    {
        Guard.InRange(longestSide, 1, 16384, nameof(longestSide));
        return new Overlay(this, longestSide).ToPng();
    }

    /// <summary>Writes the picture of <see cref="DrawOverlay"/>.</summary>
    /// <param name="path">The PNG file. It is written whole or not at all.</param>
    public void SaveOverlay(string path) => AtomicFile.Write(path, stream => stream.Write(DrawOverlay()));

    /// <summary>The number of nuclei.</summary>
    public override string ToString() => Nuclei.Count == 1 ? "1 nucleus" : $"{Nuclei.Count} nuclei";

    internal NucleusRow[] Rows(string image, int frame = 1)
    {
        WellSite? well = Well;
        return [.. Nuclei.Select(nucleus => new NucleusRow(image, frame, Image.Extent.IsStack, nucleus, well))];
    }
}
