namespace Salr.ML.Imaging.Tables;

/// <summary>A nucleus and where it came from.</summary>
internal readonly record struct NucleusRow(string Image, int Frame, bool IsStack, Nucleus Nucleus);

/// <summary>What the images of a table have between them, which decides its columns.</summary>
internal readonly record struct TableLayout(bool HasPlanes, bool HasStacks, bool HasFrames, int Channels)
{
    public static TableLayout Of(ImageHeader header, int measuredChannels) =>
        new(!header.Extent.IsStack, header.Extent.IsStack, header.Frames > 1, measuredChannels);

    public TableLayout With(TableLayout other) =>
        new(HasPlanes || other.HasPlanes, HasStacks || other.HasStacks, HasFrames
            || other.HasFrames, Math.Max(Channels, other.Channels));
}
