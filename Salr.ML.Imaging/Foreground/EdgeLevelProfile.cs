namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// The settings of <see cref="EdgeLevelSegmenter"/> that depend on the kind of image: on its stain, and on whether it is
/// a stack. Lengths are in nuclear radii.
/// </summary>
internal sealed record EdgeLevelProfile
{
    private static readonly EdgeLevelProfile Flat = new();

    // Light from the slices above and below fills the gaps between nuclei, and blurs the valleys that part them.
    private static readonly EdgeLevelProfile Stack = new()
    {
        HazeWidth = 2,
        FairLevel = null,
        ShallowestValley = 0.05,
        WeakestEdge = 0.5,
    };

    // Stained cytoplasm is a haze too, and chromatin is coarse enough to fray outlines and to fake valleys.
    private static readonly EdgeLevelProfile Tissue = new()
    {
        Blur = 0.1,
        HazeWidth = 4,
        EdgeWidth = 0.65,
        FairLevel = null,
        LevelShare = 1,
        OutlineSmoothing = 0.2,
        ShallowestValley = 0.17,
        WeakestEdge = 0.3,
    };

    /// <summary>The least blur. More calms the outline, and fills narrow valleys.</summary>
    public double Blur { get; private init; } = 0.07;

    /// <summary>Where set, the background is the mean over this width, and not the darkest level nearby.</summary>
    public double? HazeWidth { get; private init; }

    /// <summary>How far an edge sways the threshold. Less suits dim beside bright; more keeps textured nuclei whole.</summary>
    public double EdgeWidth { get; private init; } = 0.5;

    /// <summary>
    /// Where set, the edges of all objects above this level have much the same say. Less favours dim nuclei, and haze.
    /// </summary>
    public float? FairLevel { get; private init; } = 0.15f;

    /// <summary>The threshold as a share of the edges' level. Less gives larger nuclei that touch more.</summary>
    public float LevelShare { get; private init; } = 0.95f;

    /// <summary>Where set, outlines are smoothed over this width, which sheds fibres and can bridge gaps.</summary>
    public double? OutlineSmoothing { get; private init; }

    /// <summary>
    /// The depth, as a share of the dimmer side's height, from which a valley parts two nuclei of typical size.
    /// </summary>
    public double ShallowestValley { get; private init; } = 0.1;

    /// <summary>Objects whose edge is weaker than this share of a typical one are dropped: haze, and some dim nuclei.</summary>
    public double WeakestEdge { get; private init; } = 0.35;

    public static EdgeLevelProfile For(Stain stain, Extent extent) =>
        stain == Stain.HaematoxylinEosin ? Tissue : extent.IsStack ? Stack : Flat;
}
