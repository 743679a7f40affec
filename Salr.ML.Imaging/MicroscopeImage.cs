using System.Numerics;
using Microsoft.ML.Data;
using Salr.ML.Imaging.Files;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Imaging;

/// <summary>
/// A 2-D image or a 3-D stack, with one or more channels of any bit depth. Pixels lie slice by slice, then row by row.
/// It is immutable, and safe to share between threads.
/// </summary>
public sealed class MicroscopeImage
{
    private readonly Samples[] _channels;

    internal MicroscopeImage(ImageHeader header, Samples[] channels)
    {
        Header = header;
        _channels = channels;
    }

    /// <summary>The number of columns.</summary>
    public int Width => Extent.Width;

    /// <summary>The number of rows.</summary>
    public int Height => Extent.Height;

    /// <summary>The number of slices: 1 for a 2-D image.</summary>
    public int Depth => Extent.Depth;

    /// <summary>The number of channels. A colour image has three: red, green and blue.</summary>
    public int ChannelCount => _channels.Length;

    /// <summary>Each channel's name, or an empty string where the file gives none.</summary>
    public IReadOnlyList<string> ChannelNames =>
        [.. Enumerable.Range(0, ChannelCount).Select(channel => Header.ChannelNames.ElementAtOrDefault(channel) ?? "")];

    /// <summary>The voxel size, or null where it is unknown.</summary>
    public VoxelSpacing? Spacing => Header.Spacing;

    internal ImageHeader Header { get; }

    internal Extent Extent => Header.Extent;

    internal IReadOnlyList<Samples> Channels => _channels;

    /// <summary>Reads a TIFF, PNG or JPEG file. Values are as stored: no palette or display range is applied to a TIFF.</summary>
    /// <param name="path">The file. For a later series of an OME-TIFF, add its number: <c>plate.ome.tif#2</c>.</param>
    /// <param name="frame">The time point, counted from 1. It is needed only for a file that holds several.</param>
    /// <exception cref="InvalidDataException">
    /// The file is cut short, unsupported or too large; the message says which.
    /// </exception>
    public static MicroscopeImage Load(string path, int? frame = null)
    {
        using ImageFile file = ImageFile.Open(path);
        return file.ReadNamed(frame);
    }

    /// <summary>Reads a field whose channels may each have a file.</summary>
    /// <param name="path">
    /// The first channel's file, as the table's <c>image</c> column names it. The others lie beside it.
    /// </param>
    /// <param name="channels">As <see cref="NucleiOptions.Channels"/>. When null, this reads the one file.</param>
    /// <param name="frame">The time point, counted from 1. It is needed only for files that hold several.</param>
    /// <exception cref="InvalidDataException">A channel is missing, of another size, or cannot be read.</exception>
    public static MicroscopeImage LoadField(string path, string? channels, int? frame = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ChannelList? list = channels is null ? null : ChannelList.Parse(channels);
        using ImageFile file = Field.Named(path, list).Open(list);
        return file.ReadNamed(frame);
    }

    /// <summary>Copies an image of one channel.</summary>
    /// <typeparam name="T">Any type of number.</typeparam>
    /// <param name="pixels">The values, slice by slice, then row by row.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="depth">The number of slices.</param>
    public static MicroscopeImage FromPixels<T>(T[] pixels, int width, int height, int depth = 1)
        where T : unmanaged, INumber<T> => FromChannels([pixels], width, height, depth);

    /// <summary>Copies an image of one channel, indexed by row and then column.</summary>
    /// <typeparam name="T">Any type of number.</typeparam>
    /// <param name="pixels">The values.</param>
    public static MicroscopeImage FromPixels<T>(T[,] pixels)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(pixels);
        var flat = new T[pixels.Length];
        int next = 0;
        foreach (T value in pixels)
        {
            flat[next++] = value;
        }

        return FromPixels(flat, pixels.GetLength(1), pixels.GetLength(0));
    }

    /// <summary>Copies an image of several channels.</summary>
    /// <typeparam name="T">Any type of number.</typeparam>
    /// <param name="channels">Each channel's values, slice by slice, then row by row.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="depth">The number of slices.</param>
    public static MicroscopeImage FromChannels<T>(IReadOnlyList<T[]> channels, int width, int height, int depth = 1)
        where T : unmanaged, INumber<T>
    {
        ArgumentNullException.ThrowIfNull(channels);
        Guard.AtLeast(channels.Count, 1, "The number of channels");
        Guard.AtLeast(width, 1, nameof(width));
        Guard.AtLeast(height, 1, nameof(height));
        Guard.AtLeast(depth, 1, nameof(depth));
        var extent = new Extent(width, height, depth);
        foreach (T[] channel in channels)
        {
            ArgumentNullException.ThrowIfNull(channel, nameof(channels));
            if (channel.Length != (double)width * height * depth)
            {
                throw new ArgumentException($"A channel has {channel.Length} values, which is not {extent}.", nameof(channels));
            }
        }

        return new MicroscopeImage(
            new ImageHeader(extent, channels.Count),
            [.. channels.Select(channel => new Samples<T>([.. channel]))]);
    }

    /// <summary>Copies an ML.NET image as red, green and blue, or as one channel if it is grey.</summary>
    /// <param name="image">The image. Its alpha is dropped.</param>
    public static MicroscopeImage FromMLImage(MLImage image)
    {
        ArgumentNullException.ThrowIfNull(image);
        int[] order = image.PixelFormat == MLPixelFormat.Bgra32 ? [2, 1, 0] : [0, 1, 2];
        Samples[] colours = [.. order.Select(offset => Interleaved.Channel(image.Pixels, offset, stride: 4))];
        var extent = new Extent(image.Width, image.Height);

        // An MLImage is always in colour, even when its file was not.
        return colours[0].SameAs(colours[1]) && colours[0].SameAs(colours[2])
            ? new MicroscopeImage(new ImageHeader(extent, 1), [colours[0]])
            : new MicroscopeImage(new ImageHeader(extent, 3) { IsColor = true }, colours);
    }

    /// <summary>A copy of one channel's values.</summary>
    /// <param name="channel">The channel, counted from 1 as in ImageJ.</param>
    public float[] GetPixels(int channel = 1)
    {
        Guard.InRange(channel, 1, ChannelCount, nameof(channel));
        var pixels = new float[Extent.Count];
        _channels[channel - 1].CopyTo(0, pixels);
        return pixels;
    }

    /// <summary>The size and the number of channels.</summary>
    public override string ToString() => $"{Extent}, {ChannelCount} channel{(ChannelCount == 1 ? "" : "s")}";
}
