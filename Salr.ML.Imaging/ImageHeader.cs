namespace Salr.ML.Imaging;

/// <summary>What is known of an image before its pixels are read.</summary>
internal sealed record ImageHeader(Extent Extent, int Channels)
{
    /// <summary>The file, as the user named it; null for an image made in memory.</summary>
    public string? Path { get; init; }

    /// <summary>The number of time points.</summary>
    public int Frames { get; init; } = 1;

    /// <summary>Whether the channels are red, green and blue.</summary>
    public bool IsColor { get; init; }

    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    public VoxelSpacing? Spacing { get; init; }

    /// <summary>A pixel's size in microns.</summary>
    public PixelSize? Microns { get; init; }

    /// <summary>Where on a plate it was taken, by the file's own metadata.</summary>
    public WellSite? Well { get; init; }

    /// <summary>What had to be assumed or left out in reading the file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
