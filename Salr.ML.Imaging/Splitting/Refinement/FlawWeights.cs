namespace Salr.ML.Imaging;

/// <summary>
/// What each flaw costs, in units of log odds. The benchmark <c>clumps-fit</c> fits these to three of the paper's five
/// masks and to generated scenes; a higher cost of existing gives fewer cuts.
/// </summary>
internal static class FlawWeights
{
    private static readonly Dictionary<Flaw, (float Plane, float Stack)> Costs = new()
    {
        [Flaw.Exists] = (-2.56f, -0.796f),
        [Flaw.Misfit] = (0f, 3.17f),
        [Flaw.RootMisfit] = (12.7f, 5.44f),
        [Flaw.Notches] = (20.2f, 111f),
        [Flaw.DeepestNotch] = (0f, 0f),
        [Flaw.NotchInLarge] = (42.6f, 38.7f),
        [Flaw.Neck] = (1.44f, 0.567f),
        [Flaw.CutWithoutNotch] = (1.55f, 1.03f),
        [Flaw.CutWithoutPair] = (0.944f, 0.692f),
        [Flaw.NeckOfSmall] = (1.02f, 0f),
        [Flaw.Tiny] = (1.77f, 0f),
        [Flaw.Large] = (2.19f, 8.08f),
        [Flaw.SmallForClump] = (0f, 0f),
        [Flaw.Thin] = (3.48f, 0f),
        [Flaw.Sprawl] = (0.414f, 6.56e-05f),
        [Flaw.Elongation] = (1.26f, 0f),
        [Flaw.Hollow] = (3.47f, 9.6f),
        [Flaw.Hidden] = (6.98f, 13.2f),
        [Flaw.Edge] = (0.438f, 0.164f),
        [Flaw.DividesSmall] = (0.779f, 0f),
        [Flaw.CutInSmall] = (3.39f, 5.65f),
    };

    public static float[] Planes { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Plane);

    public static float[] Stacks { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Stack);
}
