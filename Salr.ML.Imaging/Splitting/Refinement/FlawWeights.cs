namespace Salr.ML.Imaging;

/// <summary>
/// What each flaw costs, in units of log odds. The benchmark <c>clumps-fit</c> fits these to three of the paper's five
/// masks and to generated scenes; a higher cost of existing gives fewer cuts.
/// </summary>
internal static class FlawWeights
{
    private static readonly Dictionary<Flaw, (float Plane, float Stack)> Costs = new()
    {
        [Flaw.Exists] = (-2.56f, -1.23f),
        [Flaw.Misfit] = (0f, 6.36f),
        [Flaw.RootMisfit] = (12.7f, 8.32f),
        [Flaw.Notches] = (20.2f, 308f),
        [Flaw.DeepestNotch] = (0f, 1.81f),
        [Flaw.NotchInLarge] = (42.6f, 35.6f),
        [Flaw.Neck] = (1.44f, 0.849f),
        [Flaw.CutWithoutNotch] = (1.55f, 0.566f),
        [Flaw.CutWithoutPair] = (0.944f, 0.498f),
        [Flaw.NeckOfSmall] = (1.02f, 0f),
        [Flaw.Tiny] = (1.77f, 0f),
        [Flaw.Large] = (2.19f, 3.05f),
        [Flaw.SmallForClump] = (0f, 0f),
        [Flaw.Thin] = (3.48f, 0f),
        [Flaw.Sprawl] = (0.414f, 0f),
        [Flaw.Elongation] = (1.26f, 0.835f),
        [Flaw.Hollow] = (3.47f, 13.1f),
        [Flaw.Hidden] = (6.98f, 18.4f),
        [Flaw.Edge] = (0.438f, 1.01f),
        [Flaw.DividesSmall] = (0.779f, 0f),
        [Flaw.CutInSmall] = (3.39f, 2.99f),
    };

    public static float[] Planes { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Plane);

    public static float[] Stacks { get; } = Array.ConvertAll(Enum.GetValues<Flaw>(), flaw => Costs[flaw].Stack);
}
