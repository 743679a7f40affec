using System.Numerics.Tensors;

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
        var blurred = new float[values.Length];
        var between = new float[values.Length];
        Filter(values, between, Kernel(sigma / grid.SpacingX, Reach), 1);
        Filter(between, blurred, Kernel(sigma / grid.SpacingY, Reach), grid.Width);
        if (grid.Depth == 1)
        {
            return blurred;
        }

        Filter(blurred, between, Kernel(sigma / grid.SpacingZ, Reach), grid.Width * grid.Height);
        return between;
    }

    private static void Filter(ReadOnlySpan<float> source, Span<float> target, float[] kernel, int stride)
    {
        target.Clear();
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            long shift = (long)(tap - (kernel.Length / 2)) * stride;
            if (Math.Abs(shift) < source.Length)
            {
                int length = source.Length - (int)Math.Abs(shift);
                Span<float> sums = target.Slice((int)Math.Max(0, -shift), length);
                TensorPrimitives.MultiplyAdd(source.Slice((int)Math.Max(0, shift), length), kernel[tap], sums, sums);
            }
        }
    }
}
