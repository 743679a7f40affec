namespace Salr.ML.Imaging.Files;

/// <summary>The ways in which one image file is refused. Each message starts with its name.</summary>
internal readonly record struct ImageErrors(string Path)
{
    /// <summary>The most voxels in one channel of one time point. It leaves room under the limit of a .NET array.</summary>
    private const long MostVoxels = 1_000_000_000;

    public InvalidDataException CutShort(string detail) => new($"{Path} is cut short: {detail}. Copy or export it again.");

    public InvalidDataException Damaged(string detail) => new($"{Path} is damaged or cut short: {detail}.");

    public InvalidDataException Unsupported(string detail) =>
        new($"{Path} is unsupported: {detail}. Save it as a plain TIFF, for example from Fiji.");

    public InvalidDataException TooLarge(string detail) => new($"{Path} is too large: {detail}. Cut it into tiles.");

    /// <summary>Refuses an image that would not fit in an array or in memory, before anything is allocated for it.</summary>
    public void CheckSize(Extent extent, int channels, int bytesPerSample)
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
}
