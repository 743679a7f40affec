namespace Salr.ML.Imaging;

/// <summary>The ways in which a share can look unlike one whole nucleus. Lengths are in radii.</summary>
internal enum Flaw
{
    /// <summary>Is 1 for every share: the price of one more nucleus.</summary>
    Exists,

    /// <summary>The mean distance of its outline from the fitted ellipse, in radii.</summary>
    Misfit,

    /// <summary>The root of the misfit, which tells a perfect fit from a fair one.</summary>
    RootMisfit,

    /// <summary>The concavity along its outline at which no cut ends.</summary>
    Notches,

    /// <summary>The greatest such concavity.</summary>
    DeepestNotch,

    /// <summary>The same, growing with the share's size.</summary>
    NotchInLarge,

    /// <summary>How near its cuts come to being as deep as its middle.</summary>
    Neck,

    /// <summary>The length of its cuts, less so where they end in notches.</summary>
    CutWithoutNotch,

    /// <summary>The length of its cuts, less so where they end in notches that face each other.</summary>
    CutWithoutPair,

    /// <summary>The neck, growing as the share falls short of the typical size.</summary>
    NeckOfSmall,

    /// <summary>How near it comes to the size of a pixel.</summary>
    Tiny,

    /// <summary>How much larger it is than the typical nucleus.</summary>
    Large,

    /// <summary>How much smaller it is than the clump is thick.</summary>
    SmallForClump,

    /// <summary>How much thinner it is than a disc or ball of its size.</summary>
    Thin,

    /// <summary>How many more discs or balls of its thickness it holds than a long nucleus does.</summary>
    Sprawl,

    /// <summary>How unequal its axes are.</summary>
    Elongation,

    /// <summary>How far it is from filling the ellipse of its moments.</summary>
    Hollow,

    /// <summary>How much of its fitted ellipse it does not own.</summary>
    Hidden,

    /// <summary>How much of it the image's edge cuts off, which also excuses its size and shape.</summary>
    Edge,

    /// <summary>Its part of a divided clump, growing as the clump falls short of two typical nuclei.</summary>
    DividesSmall,

    /// <summary>The length of its cuts, growing likewise.</summary>
    CutInSmall,
}
