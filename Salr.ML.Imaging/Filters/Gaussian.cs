using System.Buffers;
using System.Numerics.Tensors;
using Salr.ML.Wells;

namespace Salr.ML.Imaging.Filters;

/// <summary>
/// Separable Gaussian blur. A box is filtered as one long row, so that every pass is vector code from end to end.
/// </summary>
internal static class Gaussian
{
    // Where kernels are cut off, in standard deviations. The outline of a mask needs less of the tails than an image does.
    private const double ImageReach = 3;
    private const double MaskReach = 2.2;

    /// <summary>A Gaussian of unit sum, cut off at <paramref name="reach"/> standard deviations.</summary>
    public static float[] Kernel(double sigma, double reach = ImageReach)
    {
        int half = (int)Math.Ceiling(reach * sigma);
        var kernel = new float[(2 * half) + 1];
        float sum = 0;
        for (int i = -half; i <= half; i++)
        {
            sum += kernel[i + half] = i == 0 ? 1 : (float)Math.Exp(-i * i / (2 * sigma * sigma));
        }

        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] /= sum;
        }

        return kernel;
    }

    /// <summary>
    /// Blurs by one width in space, in the unit of the spacing. Past the edge the image repeats its last value.
    /// </summary>
    public static Plane Blur(Plane source, double sigma, VoxelSpacing spacing)
    {
        Extent extent = source.Extent;
        float[][] kernels = Kernels(sigma, (spacing.X, spacing.Y, spacing.Z), extent, ImageReach);
        (int left, int top, int front) = (kernels[0].Length / 2, kernels[1].Length / 2, kernels[2].Length / 2);
        var padded = new Plane(new Extent(extent.Width + (2 * left), extent.Height + (2 * top), extent.Depth + (2 * front)));
        for (int row = 0; row < padded.Extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, padded.Extent.Height);
            Plane.Pad(source.Row(y - top, z - front), padded.Row(row));
        }

        Filter(padded.Values, padded.Values, padded.Extent, kernels);
        var blurred = new Plane(extent);
        for (int row = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            padded.Row(y + top, z + front).Slice(left, extent.Width).CopyTo(blurred.Row(row));
        }

        return blurred;
    }

    /// <summary>
    /// Blurs a box whose rim is empty, or nearly so, which makes it harmless that a row's end sees the next one's start.
    /// </summary>
    public static float[] BlurPatch(float[] values, MaskGrid grid, double sigma)
    {
        var extent = new Extent(grid.Width, grid.Height, grid.Depth);
        var blurred = GC.AllocateUninitializedArray<float>(values.Length);
        Filter(values, blurred, extent, Kernels(sigma, (grid.SpacingX, grid.SpacingY, grid.SpacingZ), extent, MaskReach));
        return blurred;
    }

    /// <summary>The factor by which the blur scales the standard deviation of white noise.</summary>
    public static double NoiseGain(double sigma, VoxelSpacing spacing, bool isStack)
    {
        double Gain(double step) => TensorPrimitives.Norm<float>(Kernel(sigma / step));
        return Gain(spacing.X) * Gain(spacing.Y) * (isStack ? Gain(spacing.Z) : 1);
    }

    private static float[][] Kernels(double sigma, (double X, double Y, double Z) spacing, Extent extent, double reach) =>
    [
        Kernel(sigma / spacing.X, reach),
        Kernel(sigma / spacing.Y, reach),
        extent.IsStack ? Kernel(sigma / spacing.Z, reach) : [1],
    ];

    private static void Filter(float[] source, float[] target, Extent extent, float[][] kernels)
    {
        FilterAxis(source, target, kernels[0], 1);
        FilterAxis(target, target, kernels[1], extent.Width);
        if (extent.IsStack)
        {
            FilterAxis(target, target, kernels[2], extent.SliceCount);
        }
    }

    private static void FilterAxis(ReadOnlySpan<float> source, Span<float> target, float[] kernel, int stride)
    {
        int rim = kernel.Length / 2 * stride;
        float[] padded = ArrayPool<float>.Shared.Rent(source.Length + (2 * rim));
        padded.AsSpan(0, rim).Clear();
        source.CopyTo(padded.AsSpan(rim));
        padded.AsSpan(rim + source.Length, rim).Clear();
        LineFilter.Apply(padded, kernel, stride, target);
        ArrayPool<float>.Shared.Return(padded);
    }
}
