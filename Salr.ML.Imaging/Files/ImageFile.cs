namespace Salr.ML.Imaging.Files;

/// <summary>
/// One series of an open image file. Opening reads and checks only its header; pixels are read a time point at a time.
/// </summary>
internal abstract class ImageFile : IDisposable
{
    private static readonly string[] Extensions = [".tif", ".tiff", ".btf", ".tf2", ".tf8", ".stk", ".png", ".jpg", ".jpeg"];

    public abstract ImageHeader Header { get; }

    /// <summary>The number of series that have planes in the file.</summary>
    public virtual int SeriesCount => 1;

    /// <summary>The other files that the open series is read from.</summary>
    public virtual IEnumerable<string> OtherFiles => [];

    public static bool HasImageExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>Opens a file by what it holds, whatever its name ends in.</summary>
    /// <param name="name">A path, or an <see cref="ImageName"/>.</param>
    public static ImageFile Open(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return Open(ImageName.Parse(name));
    }

    public static ImageFile Open(ImageName name)
    {
        FileStream stream = OpenStream(name.File);
        try
        {
            return Open(name, stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public static FileStream OpenStream(string path) => File.Exists(path)
        ? File.OpenRead(path)
        : throw new FileNotFoundException(
            Directory.Exists(path) ? $"{path} is a folder, not an image." : $"{path} does not exist.", path);

    /// <summary>
    /// Of each series, a text that is the same in every file that the series is spread over; or null if it is not.
    /// </summary>
    public virtual string? SharedIdentity(int series) => null;

    /// <summary>Reads one time point, counted from 0.</summary>
    public abstract MicroscopeImage Read(int frame);

    /// <summary>Reads the time point that a user names, counted from 1, or the only one.</summary>
    public MicroscopeImage ReadNamed(int? frame)
    {
        if (frame is null && Header.Frames > 1)
        {
            throw new InvalidDataException(
                $"{Header.Path} holds {Header.Frames} time points. Load one of them by its number, or run the file as a batch.");
        }

        Guard.InRange(frame, 1, Header.Frames, nameof(frame));
        return Read((frame ?? 1) - 1);
    }

    public abstract void Dispose();

    protected static InvalidDataException NoSuchSeries(ImageName name, int count) =>
        new($"{name} does not exist: the file holds {count} series.");

    private static ImageFile Open(ImageName name, FileStream stream)
    {
        string path = name.File;
        if (!stream.CanSeek)
        {
            throw new InvalidDataException($"{path} is unsupported: it is a pipe. Save the image to a file first.");
        }

        Span<byte> start = stackalloc byte[4];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start[..length] switch
        {
            [] => throw new InvalidDataException($"{path} is cut short: it is empty."),
            [(byte)'I', (byte)'I', 42 or 43, 0] or [(byte)'M', (byte)'M', 0, 42 or 43] => new TiffFile(name, stream),
            _ when name.Series > 0 => throw NoSuchSeries(name, 1),
            [0x89, (byte)'P', (byte)'N', (byte)'G'] => new PngOrJpegFile(path, stream, isPng: true),
            [0xFF, 0xD8, ..] => new PngOrJpegFile(path, stream, isPng: false),
            _ => throw new InvalidDataException(
                $"{path} is unsupported: it is not a TIFF, PNG or JPEG image. Export it as a TIFF, for example from Fiji."),
        };
    }
}
