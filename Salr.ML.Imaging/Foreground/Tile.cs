namespace Salr.ML.Imaging.Foreground;

/// <summary>A box of voxels, by its first corner and its size.</summary>
internal readonly record struct Crop(int X, int Y, int Z, Extent Extent);

/// <summary>
/// A part of an image that is filtered alone: the core that it answers for, inside a margin that it only reads.
/// </summary>
internal readonly record struct Tile(Crop Core, Crop Padded)
{
    // Larger tiles waste less on margins; each thread holds some 40 bytes for each voxel of its tile.
    private const int CoreVoxels = 1 << 21;

    /// <summary>Covers an image with tiles whose margins hold all that a segmenter can reach.</summary>
    public static Tile[] Cover(Extent extent, ISegmenter segmenter)
    {
        int RoundUp(double length) => (int)Math.Ceiling(length / segmenter.Alignment) * segmenter.Alignment;
        int margin = RoundUp(segmenter.Reach);
        return Cover(extent, RoundUp(Math.Max(4 * margin, Math.Sqrt(CoreVoxels / segmenter.Load / extent.Depth))), margin);
    }

    /// <summary>Covers an image with tiles through all its slices. The cores' corners are multiples of the side.</summary>
    public static Tile[] Cover(Extent extent, int side, int margin)
    {
        return [.. Spans(extent.Height).SelectMany(rows => Spans(extent.Width).Select(columns => Between(columns, rows)))];

        // The last tile takes up the remainder, so that none is a sliver.
        IEnumerable<(int Start, int End)> Spans(int length)
        {
            int count = Math.Max(1, (length + (side / 2)) / side);
            return Enumerable.Range(0, count).Select(i => (i * side, i == count - 1 ? length : (i + 1) * side));
        }

        Tile Between((int Start, int End) columns, (int Start, int End) rows) => new(
            Box(columns.Start, rows.Start, columns.End, rows.End),
            Box(
                Math.Max(0, columns.Start - margin),
                Math.Max(0, rows.Start - margin),
                Math.Min(extent.Width, columns.End + margin),
                Math.Min(extent.Height, rows.End + margin)));

        Crop Box(int left, int top, int right, int bottom) =>
            new(left, top, 0, new Extent(right - left, bottom - top, extent.Depth));
    }
}
