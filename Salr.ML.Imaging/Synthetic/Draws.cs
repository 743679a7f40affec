using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Synthetic;

/// <summary>The random numbers and textures that scenes are made of.</summary>
internal static class Draws
{
    public static bool Chance(this SeededRandom random, double chance) => random.NextDouble() < chance;

    public static double Between(this SeededRandom random, double low, double high) =>
        double.Lerp(low, high, random.NextDouble());

    /// <summary>Uniform in the logarithm.</summary>
    public static double Factor(this SeededRandom random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    /// <summary>A whole number with the given mean, and at most twice it, rounded up.</summary>
    public static int Count(this SeededRandom random, double mean) => (int)(random.Between(0, 2 * mean) + random.NextDouble());

    /// <summary>
    /// Nearly normal noise of deviation 1. The sum of four uniform draws is several times as fast as a true one.
    /// </summary>
    public static Plane WhiteNoise(this SeededRandom random, Extent extent)
    {
        var noise = new Plane(extent);
        float scale = MathF.Sqrt(3) / ushort.MaxValue;
        foreach (ref float value in noise.Values.AsSpan())
        {
            ulong bits = random.NextBits();
            int sum = (ushort)bits + (ushort)(bits >> 16) + (ushort)(bits >> 32) + (ushort)(bits >> 48);
            value = (sum - (2 * ushort.MaxValue)) * scale;
        }

        return noise;
    }

    /// <summary>Smooth noise with a deviation near 1, whose bumps are about twice the grain across, in pixels.</summary>
    public static Plane Texture(this SeededRandom random, Extent extent, double grain)
    {
        const double Smoothing = 0.7;
        var grid = new Resampling(grain, grain);
        Plane coarse = Gaussian.Blur(random.WhiteNoise(grid.Cover(extent)), Smoothing, VoxelSpacing.Cubic);
        TensorPrimitives.Multiply(coarse.Values, (float)(2 * Math.Sqrt(Math.PI) * Smoothing), coarse.Values);
        return grid.Restore(coarse, extent);
    }
}
