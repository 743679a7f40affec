namespace Salr.ML.Imaging.Tables;

/// <summary>A nucleus and where it came from.</summary>
internal readonly record struct NucleusRow(string Image, int Frame, bool IsStack, Nucleus Nucleus, WellSite? Well = null);

/// <summary>What the images of a table have between them, which decides its columns.</summary>
internal readonly record struct TableLayout(bool HasPlanes, bool HasStacks, bool HasFrames, int Channels)
{
    /// <summary>The names that the user gave the channels, if any.</summary>
    public IReadOnlyList<string>? ChannelNames { get; init; }

    /// <summary>The names of the nuclei's <see cref="Nucleus.Measurements"/>, if any.</summary>
    public IReadOnlyList<string>? Measurements { get; init; }

    /// <summary>Where the image was taken. Of several images, it has each part that any of them has.</summary>
    public WellSite? Well { get; init; }

    public static TableLayout Of(ImageHeader header, int measuredChannels) =>
        new(!header.Extent.IsStack, header.Extent.IsStack, header.Frames > 1, measuredChannels);

    public TableLayout With(TableLayout other) =>
        new(HasPlanes || other.HasPlanes, HasStacks || other.HasStacks, HasFrames
            || other.HasFrames, Math.Max(Channels, other.Channels))
        {
            ChannelNames = ChannelNames ?? other.ChannelNames,
            Measurements = [.. (Measurements ?? []).Union(other.Measurements ?? [])],
            Well = Well is { } own && other.Well is { } more
                ? new WellSite(Either(own.Plate, more.Plate), Either(own.Well, more.Well), Either(own.Site, more.Site))
                : Well ?? other.Well,
        };

    private static string Either(string first, string second) => first is "" ? second : first;
}
