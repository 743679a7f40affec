namespace Salr.ML.Imaging;

/// <summary>
/// What each flaw costs, in units of log odds. The benchmark <c>clumps-fit</c> fits these to three of the paper's five
/// masks and to generated scenes; a higher cost of existing gives fewer cuts.
/// </summary>
internal static class FlawWeights
{
    private static readonly Dictionary<Flaw, (float Plane, float Stack)> Costs = new()
    {
        [Flaw.Exists] = (-0.699f, 0.19f),
        [Flaw.Misfit] = (9.79f, 63.5f),
        [Flaw.RootMisfit] = (9.62f, 5.09f),
        [Flaw.Turn] = (0f, 0f),
        [Flaw.RootTurn] = (0f, 0f),
        [Flaw.Notches] = (250f, 351f),
        [Flaw.DeepestNotch] = (6.78f, 4.75f),
        [Flaw.RootNotch] = (0f, 0f),
        [Flaw.Cut] = (0f, 0.346f),
        [Flaw.CutSquared] = (0f, 0f),
        [Flaw.Neck] = (0.758f, 0.334f),
        [Flaw.CutWithoutNotch] = (1.03f, 0.218f),
        [Flaw.Small] = (1.6f, 0f),
        [Flaw.Tiny] = (1.14f, 0f),
        [Flaw.Large] = (0.0122f, 0f),
        [Flaw.SmallForClump] = (1.9f, 0f),
        [Flaw.Thin] = (4.17f, 0f),
        [Flaw.Elongation] = (3.06f, 0.102f),
        [Flaw.Hollow] = (22.8f, 2.35f),
        [Flaw.Hidden] = (5.39f, 7.73f),
        [Flaw.Edge] = (0.776f, 0.997f),
    };

    public static float[] Planes { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Plane);

    public static float[] Stacks { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Stack);
}
