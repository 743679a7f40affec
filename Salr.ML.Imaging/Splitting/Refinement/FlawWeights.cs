namespace Salr.ML.Imaging;

/// <summary>
/// What each flaw costs, in units of log odds. The benchmark <c>clumps-fit</c> fits these to three of the paper's five
/// masks and to generated scenes; a higher cost of existing gives fewer cuts.
/// </summary>
internal static class FlawWeights
{
    private static readonly Dictionary<Flaw, (float Plane, float Stack)> Costs = new()
    {
        [Flaw.Exists] = (-0.699f, -0.699f),
        [Flaw.Misfit] = (9.79f, 9.79f),
        [Flaw.RootMisfit] = (9.62f, 9.62f),
        [Flaw.Turn] = (0f, 0f),
        [Flaw.Notches] = (250f, 250f),
        [Flaw.DeepestNotch] = (6.78f, 6.78f),
        [Flaw.NotchInLarge] = (0f, 0f),
        [Flaw.Cut] = (0f, 0f),
        [Flaw.Neck] = (0.758f, 0.758f),
        [Flaw.CutWithoutNotch] = (1.03f, 1.03f),
        [Flaw.CutWithoutPair] = (0f, 0f),
        [Flaw.Small] = (1.6f, 1.6f),
        [Flaw.CutOfSmall] = (0f, 0f),
        [Flaw.NeckOfSmall] = (0f, 0f),
        [Flaw.Tiny] = (1.14f, 1.14f),
        [Flaw.Large] = (0.0122f, 0.0122f),
        [Flaw.SmallForClump] = (1.9f, 1.9f),
        [Flaw.Thin] = (4.17f, 4.17f),
        [Flaw.Elongation] = (3.06f, 3.06f),
        [Flaw.Hollow] = (22.8f, 22.8f),
        [Flaw.Hidden] = (5.39f, 5.39f),
        [Flaw.Edge] = (0.776f, 0.776f),
        [Flaw.Divides] = (0f, 0f),
        [Flaw.DividesSmall] = (0f, 0f),
        [Flaw.CutInSmall] = (0f, 0f),
    };

    public static float[] Planes { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Plane);

    public static float[] Stacks { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Stack);
}
