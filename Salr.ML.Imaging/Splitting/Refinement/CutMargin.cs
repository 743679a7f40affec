namespace Salr.ML.Imaging;

/// <summary>
/// What cutting an object at all must gain, in log odds. The flaws' costs were fitted on scenes full of clumps. Where nearly
/// all nuclei lie alone, an odd shape is likelier to be one nucleus, so the mask's own odds of lying alone are added.
/// </summary>
internal static class CutMargin
{
    /// <summary>The margin among clumps. More spares lobed nuclei, and misses more tight pairs.</summary>
    public const float Least = 1.5f;

    /// <summary>The margin for overruling the network, which saw no reason in the light to cut.</summary>
    public const float OnceDivided = 10;

    /// <summary>However sparse the mask, a plain pair must still be cut.</summary>
    private const double MostAdded = 1.5;

    /// <summary>For the odds, an object of more than this many typical nuclei counts as a clump.</summary>
    private const double NucleiInClump = 1.5;

    /// <summary>So many objects of each kind are taken as seen beforehand, so that a handful of objects sways nothing.</summary>
    private const double PriorCount = 10;

    public static float For(MaskObject[] objects, MaskGrid grid, double radius)
    {
        double nucleus = Ball.Volume(radius, grid.Dimensions) / grid.VoxelVolume;
        int clumps = objects.Count(item => item.Area > NucleiInClump * nucleus);

        // Specks are neither.
        int lone = objects.Count(item => item.Area > nucleus / 4) - clumps;
        return Least + (float)Math.Clamp(Math.Log((lone + PriorCount) / (clumps + PriorCount)), 0, MostAdded);
    }
}
