namespace Salr.ML.Imaging;

/// <summary>
/// What each flaw costs, in units of log odds. The benchmark <c>clumps-fit</c> fits these to three of the paper's five
/// masks and to generated scenes; a higher cost of existing gives fewer cuts.
/// </summary>
internal static class FlawWeights
{
    private static readonly Dictionary<Flaw, (float Plane, float Stack)> Costs = new()
    {
        [Flaw.Exists] = (-1.89f, -1.2f),
        [Flaw.Misfit] = (0.869f, 7.18f),
        [Flaw.RootMisfit] = (12.3f, 5.69f),
        [Flaw.Notches] = (52.4f, 303f),
        [Flaw.DeepestNotch] = (6.34f, 5.7f),
        [Flaw.NotchInLarge] = (41.7f, 33.3f),
        [Flaw.Neck] = (0.903f, 0.946f),
        [Flaw.CutWithoutNotch] = (0.731f, 0.426f),
        [Flaw.CutWithoutPair] = (0.927f, 0.379f),
        [Flaw.NeckOfSmall] = (2.72f, 0f),
        [Flaw.Tiny] = (0.876f, 0f),
        [Flaw.Large] = (1.47f, 1.5f),
        [Flaw.SmallForClump] = (0f, 0f),
        [Flaw.Thin] = (3.83f, 0f),
        [Flaw.Sprawl] = (0.687f, 0f),
        [Flaw.Elongation] = (3.06f, 0.647f),
        [Flaw.Hollow] = (11.8f, 10.3f),
        [Flaw.Hidden] = (6.05f, 21.5f),
        [Flaw.Edge] = (0.582f, -0.414f),
        [Flaw.DividesSmall] = (1.45f, 0f),
        [Flaw.CutInSmall] = (1.59f, 3.56f),
    };

    public static float[] Planes { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Plane);

    public static float[] Stacks { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Stack);
}
