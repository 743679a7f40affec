namespace Salr.ML.Imaging;

/// <summary>The ways in which a share can look unlike one whole nucleus. None depends on the magnification.</summary>
internal enum Flaw
{
    Exists,
    Misfit,
    RootMisfit,
    Turn,
    RootTurn,
    Notches,
    DeepestNotch,
    RootNotch,
    Cut,
    CutSquared,
    Neck,
    CutWithoutNotch,
    Small,
    Tiny,
    Large,
    SmallForClump,
    Thin,
    Elongation,
    Hollow,
    Hidden,
    Edge,
}
