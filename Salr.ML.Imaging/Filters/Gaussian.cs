using System.Numerics;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging.Filters;

/// <summary>Separable Gaussian blur. Past the edge the image repeats its last value.</summary>
internal static class Gaussian
{
    /// <summary>Blurs by one width in space, given in the unit of the spacing.</summary>
    public static Plane Blur(Plane source, double sigma, VoxelSpacing spacing)
    {
        Extent extent = source.Extent;
        if (extent.IsStack)
        {
            source = BlurDepth(source, HalfKernel(sigma / spacing.Z));
        }

        float[] down = HalfKernel(sigma / spacing.Y);
        float[] across = HalfKernel(sigma / spacing.X);
        int reach = across.Length - 1;
        var blurred = new Plane(extent);
        var row = new float[extent.Width];
        var padded = new float[extent.Width + (2 * reach)];
        int[] shifts = [.. Enumerable.Range(0, (2 * reach) + 1)];
        var rowStarts = new int[(2 * down.Length) - 1];
        for (int z = 0; z < extent.Depth; z++)
        {
            for (int y = 0; y < extent.Height; y++)
            {
                for (int tap = 0; tap < rowStarts.Length; tap++)
                {
                    rowStarts[tap] = extent.IndexOf(0, Math.Clamp(y + tap - down.Length + 1, 0, extent.Height - 1), z);
                }

                Combine(source.Values, rowStarts, down, row);
                Plane.Pad(row, padded);
                Combine(padded, shifts, across, blurred.Row(y, z));
            }
        }

        return blurred;
    }

    /// <summary>The factor by which the blur scales the standard deviation of white noise.</summary>
    public static double NoiseGain(double sigma, VoxelSpacing spacing, bool isStack)
    {
        static double Gain(float[] half) => Math.Sqrt((2 * half.Sum(weight => weight * weight)) - (half[0] * half[0]));
        return Gain(HalfKernel(sigma / spacing.X)) * Gain(
            HalfKernel(sigma / spacing.Y)) * (isStack ? Gain(HalfKernel(sigma / spacing.Z)) : 1);
    }

    /// <summary>The weights from the centre out to three widths.</summary>
    private static float[] HalfKernel(double sigma)
    {
        double[] weights = [.. Enumerable.Range(0, (int)((3 * sigma) + 0.5) + 1)
            .Select(i => i == 0 ? 1 : Math.Exp(-0.5 * i * i / (sigma * sigma)))];
        double total = (2 * weights.Sum()) - weights[0];
        return [.. weights.Select(weight => (float)(weight / total))];
    }

    private static Plane BlurDepth(Plane source, float[] half)
    {
        Extent extent = source.Extent;
        var blurred = new Plane(extent);
        for (int z = 0; z < extent.Depth; z++)
        {
            int[] starts = [.. Enumerable.Range(z - half.Length + 1, (2 * half.Length) - 1)
                .Select(slice => Math.Clamp(slice, 0, extent.Depth - 1) * extent.SliceCount)];
            Combine(source.Values, starts, half, blurred.Values.AsSpan(z * extent.SliceCount, extent.SliceCount));
        }

        return blurred;
    }

    /// <summary>Sums the runs that begin at the given places, weighted symmetrically about the middle one.</summary>
    private static void Combine(ReadOnlySpan<float> source, ReadOnlySpan<int> starts, ReadOnlySpan<float> half, Span<float> sum)
    {
        // The starts never fall, so these two checks cover every unchecked load below.
        ArgumentOutOfRangeException.ThrowIfNegative(starts[0]);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(starts[^1] + sum.Length, source.Length);
        int middle = half.Length - 1;
        int x = 0;
        for (; x <= sum.Length - Vector<float>.Count; x += Vector<float>.Count)
        {
            ref readonly float column = ref source[x];
            Vector<float> total = Vector.LoadUnsafe(in column, (nuint)starts[middle]) * half[0];
            for (int tap = 1; tap < half.Length; tap++)
            {
                total += (Vector.LoadUnsafe(in column, (nuint)starts[middle - tap])
                    + Vector.LoadUnsafe(in column, (nuint)starts[middle + tap])) * half[tap];
            }

            total.StoreUnsafe(ref MemoryMarshal.GetReference(sum), (nuint)x);
        }

        for (; x < sum.Length; x++)
        {
            float total = source[starts[middle] + x] * half[0];
            for (int tap = 1; tap < half.Length; tap++)
            {
                total += (source[starts[middle - tap] + x] + source[starts[middle + tap] + x]) * half[tap];
            }

            sum[x] = total;
        }
    }
}
