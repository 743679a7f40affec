using Salr.ML.Imaging.Files;

namespace Salr.ML.Imaging.Plates;

/// <summary>A file for each channel, read as one image.</summary>
internal sealed class ChannelSet : ImageFile
{
    private readonly List<ImageFile> _files = [];
    private readonly string[] _names;

    public ChannelSet(ImageName[] files, string[] names)
    {
        _names = names;
        try
        {
            Array.ForEach(files, file => _files.Add(Open(file)));
            ImageHeader first = _files[0].Header;
            if (_files.Find(file => (file.Header.Extent, file.Header.Frames) != (first.Extent, first.Frames)) is { } odd)
            {
                throw new InvalidDataException(
                    $"{first.Path} is {SizeOf(first)}, but {odd.Header.Path} is {SizeOf(odd.Header)}.");
            }

            Header = first with { Channels = files.Length, IsColor = false, ChannelNames = names };
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override ImageHeader Header { get; }

    public override IEnumerable<string> OtherFiles => _files.SelectMany(file => file.OtherFiles);

    public override MicroscopeImage Read(int frame)
    {
        MicroscopeImage[] images = [.. _files.Select(file => file.Read(frame))];
        return new MicroscopeImage(
            Header with { Warnings = [.. images.SelectMany(image => image.Header.Warnings).Distinct()] },
            [.. images.Select(OnlyPicture)]);
    }

    public override void Dispose() => _files.ForEach(file => file.Dispose());

    private static string SizeOf(ImageHeader header) =>
        header.Frames > 1 ? $"{header.Extent} at {header.Frames} time points" : header.Extent.ToString();

    /// <summary>
    /// A stain that was exported in a colour fills red, green and blue with one picture, each at a strength of its own.
    /// </summary>
    private Samples OnlyPicture(MicroscopeImage image, int channel)
    {
        if (image.ChannelCount == 1)
        {
            return image.Channels[0];
        }

        return image.Header.IsColor
            ? image.Channels.MaxBy(colour => colour.IsFlat() ? double.NegativeInfinity : colour.Maximum())!
            : throw new InvalidDataException(
                $"{image.Header.Path} has {image.ChannelCount} channels, but should be {_names[channel]} alone. " +
                $"For files that hold all channels, give only the names: --channels {string.Join(',', _names)}.");
    }
}
