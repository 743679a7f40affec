using System.Buffers;
using Salr.ML.Wells;

namespace Salr.ML.Imaging;

/// <summary>Gaussian blur of a small box whose rim is empty, or nearly so.</summary>
internal static class PatchBlur
{
    /// <summary>A Gaussian of unit sum, cut off at <paramref name="reach"/> standard deviations.</summary>
    public static float[] Kernel(double sigma, double reach)
    {
        int half = (int)Math.Ceiling(reach * sigma);
        var kernel = new float[(2 * half) + 1];
        float sum = 0;
        for (int i = -half; i <= half; i++)
        {
            sum += kernel[i + half] = (float)Math.Exp(-i * i / (2 * sigma * sigma));
        }

        for (int i = 0; i < kernel.Length; i++)
        {
            kernel[i] /= sum;
        }

        return kernel;
    }

    /// <summary>
    /// Blurs by <paramref name="sigma"/> in the grid's unit. The box is filtered as one long row, so that every pass
    /// is vector code from end to end; a row's end sees the next row's start, which the padding makes harmless.
    /// </summary>
    public static float[] Blur(float[] values, MaskGrid grid, double sigma)
    {
        const double Reach = 2.2;
        var blurred = GC.AllocateUninitializedArray<float>(values.Length);
        Filter(values, blurred, Kernel(sigma / grid.SpacingX, Reach), 1);
        Filter(blurred, blurred, Kernel(sigma / grid.SpacingY, Reach), grid.Width);
        if (grid.Depth > 1)
        {
            Filter(blurred, blurred, Kernel(sigma / grid.SpacingZ, Reach), grid.Width * grid.Height);
        }

        return blurred;
    }

    private static void Filter(ReadOnlySpan<float> source, Span<float> target, float[] kernel, int stride)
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
