namespace Salr.ML.Imaging.Files;

/// <summary>An open image file. Opening reads and checks only its header; pixels are read a time point at a time.</summary>
internal abstract class ImageFile(string path) : IDisposable
{
    /// <summary>The most voxels in one channel of one time point. It leaves room under the limit of a .NET array.</summary>
    public const long MostVoxels = 1_000_000_000;

    private static readonly string[] Extensions = [".tif", ".tiff", ".btf", ".tf8", ".png", ".jpg", ".jpeg"];

    public abstract ImageHeader Header { get; }

    protected string Path { get; } = path;

    public static bool HasImageExtension(string path) =>
        Extensions.Contains(System.IO.Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>Opens a file by what it holds, whatever its name ends in.</summary>
    public static ImageFile Open(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not an image." : $"{path} does not exist.", path);
        }

        FileStream stream = File.OpenRead(path);
        try
        {
            return Open(path, stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Reads one time point, counted from 0.</summary>
    public abstract MicroscopeImage Read(int frame);

    public abstract void Dispose();

    protected InvalidDataException CutShort(string detail) => new($"{Path} is cut short: {detail}. Copy or export it again.");

    protected InvalidDataException Damaged(string detail) => new($"{Path} is damaged or cut short: {detail}.");

    protected InvalidDataException Unsupported(string detail) =>
        new($"{Path} is unsupported: {detail}. Save it as a plain TIFF, for example from Fiji.");

    protected InvalidDataException TooLarge(string detail) => new($"{Path} is too large: {detail}. Cut it into tiles.");

    /// <summary>Refuses an image that would not fit in an array or in memory, before anything is allocated for it.</summary>
    protected void CheckSize(Extent extent, int channels, int bytesPerSample)
    {
        if (extent.Width == 0 || extent.Height == 0)
        {
            throw Damaged("it has no pixels");
        }

        // Sizes past 2^31 arrive as negative numbers.
        double voxels = (double)(uint)extent.Width * (uint)extent.Height * extent.Depth;
        if (voxels > MostVoxels)
        {
            throw TooLarge($"it has {voxels:N0} pixels, and the limit is {MostVoxels:N0}");
        }

        double needed = voxels * channels * bytesPerSample;
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw TooLarge($"its pixels need {needed / 1e9:F1} GB, and there are {available / 1e9:F1} GB of memory");
        }
    }

    private static ImageFile Open(string path, FileStream stream)
    {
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
            [(byte)'I', (byte)'I', 42 or 43, 0] or [(byte)'M', (byte)'M', 0, 42 or 43] => new TiffFile(path, stream),
            [0x89, (byte)'P', (byte)'N', (byte)'G'] => new PngOrJpegFile(path, stream, isPng: true),
            [0xFF, 0xD8, ..] => new PngOrJpegFile(path, stream, isPng: false),
            _ => throw new InvalidDataException(
                $"{path} is unsupported: it is not a TIFF, PNG or JPEG image. Export it as a TIFF, for example from Fiji."),
        };
    }
}
