namespace Salr.ML.Imaging;

/// <summary>The ways in which a share can look unlike one whole nucleus. None depends on the magnification.</summary>
internal enum Flaw
{
    Exists,
    Misfit,
    RootMisfit,
    Turn,
    Notches,
    DeepestNotch,
    NotchInLarge,
    Cut,
    Neck,
    CutWithoutNotch,
    CutWithoutPair,
    Small,
    CutOfSmall,
    NeckOfSmall,
    Tiny,
    Large,
    SmallForClump,
    Thin,
    Elongation,
    Hollow,
    Hidden,
    Edge,
    Divides,
    DividesSmall,
    CutInSmall,
}
