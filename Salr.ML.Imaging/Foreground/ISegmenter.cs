using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>A tile's foreground on a segmenter's own grid.</summary>
/// <param name="Excess">
/// How far each value lies above its threshold. Interpolated, it gives smooth outlines on a finer grid.
/// </param>
/// <param name="Pieces">Where given, foreground is kept only where this is not 0, and is cut where it changes.</param>
internal sealed record Segmentation(Plane Excess, int[]? Pieces = null);

/// <summary>One way to tell nuclei from background. Tiles are segmented apart, on several threads at once.</summary>
internal interface ISegmenter
{
    /// <summary>The segmenter's grid, against the image's.</summary>
    Binning Binning { get; }

    /// <summary>How far away a pixel can sway the result, in image pixels.</summary>
    double Reach { get; }

    /// <summary>Tiles begin on multiples of this many pixels, so that their bins and blocks line up.</summary>
    int Alignment { get; }

    /// <summary>Holes of fewer pixels than this are filled.</summary>
    double SmallestHole { get; }

    /// <summary>Objects of fewer pixels than this are dropped.</summary>
    double SmallestObject { get; }

    Segmentation Segment(Plane tile);
}
