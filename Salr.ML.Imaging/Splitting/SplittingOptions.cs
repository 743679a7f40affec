namespace Salr.ML.Imaging;

/// <summary>How the clumps of a mask are split into nuclei.</summary>
public sealed record SplittingOptions
{
    /// <summary>The published method with the published settings, and nothing added.</summary>
    public static SplittingOptions Paper { get; } = new() { Refine = false };

    /// <summary>Whether the particles' centres are checked against the clump's outline and moved to the nuclei's middles.</summary>
    public bool Refine { get; init; } = true;

    /// <summary>Holes of fewer pixels than this do not count as outline.</summary>
    public int SmallestHole { get; init; } = 15;

    internal void Validate() => Guard.AtLeast(SmallestHole, 0, nameof(SmallestHole));
}
