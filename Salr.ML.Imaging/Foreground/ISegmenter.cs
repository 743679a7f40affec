using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>One way to tell nuclei from background. Tiles are segmented apart, on several threads at once.</summary>
internal interface ISegmenter
{
    /// <summary>How far away a pixel can sway the result, in image pixels.</summary>
    double Reach { get; }

    /// <summary>Tiles begin on multiples of this many pixels, so that their bins and blocks line up.</summary>
    int Alignment { get; }

    /// <summary>How many voxels it works on for each of the image's, which sets the size of a tile.</summary>
    double Load { get; }

    /// <summary>Holes of fewer pixels than this are filled.</summary>
    double SmallestHole { get; }

    /// <summary>Objects of fewer pixels than this are dropped.</summary>
    double SmallestObject { get; }

    /// <summary>A number for each voxel: 0 for background. The foreground is cut wherever the number changes.</summary>
    int[] Segment(Plane tile);
}
