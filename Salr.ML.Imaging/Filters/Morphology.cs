using System.Buffers;
using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Filters;

/// <summary>Grey-level filters that take minima and maxima.</summary>
internal static class Morphology
{
    private delegate void Extreme(ReadOnlySpan<float> first, ReadOnlySpan<float> second, Span<float> result);

    /// <summary>Removes whatever is bright and narrower than a square of the given half-width, slice by slice.</summary>
    public static Plane Open(Plane source, int reach) =>
        Filter(Filter(source, reach, TensorPrimitives.Min), reach, TensorPrimitives.Max);

    /// <summary>The greatest value within a square of the given half-width, slice by slice.</summary>
    public static Plane Dilate(Plane source, int reach) => Filter(source, reach, TensorPrimitives.Max);

    /// <summary>
    /// Holds each pixel within the range of its four neighbours, which removes hot and dead pixels and keeps edges.
    /// </summary>
    public static Plane Despeckle(Plane source)
    {
        Extent extent = source.Extent;
        if (extent.Width < 3 || extent.Height < 3)
        {
            return source;
        }

        var clean = new Plane(extent);
        var padded = new float[extent.Width + 2];
        var bound = new float[extent.Width];
        for (int row = 0; row < extent.Rows; row++)
        {
            // Mirrored, so that a pixel on the edge is not its own neighbour.
            int y = row % extent.Height;
            ReadOnlySpan<float> above = source.Row(y == 0 ? row + 1 : row - 1);
            ReadOnlySpan<float> below = source.Row(y == extent.Height - 1 ? row - 1 : row + 1);
            source.Row(row).CopyTo(padded.AsSpan(1));
            (padded[0], padded[^1]) = (padded[2], padded[^3]);
            OfNeighbours(above, below, padded, TensorPrimitives.Max, bound);
            TensorPrimitives.Min(source.Row(row), bound, clean.Row(row));
            OfNeighbours(above, below, padded, TensorPrimitives.Min, bound);
            TensorPrimitives.Max(clean.Row(row), bound, clean.Row(row));
        }

        return clean;
    }

    private static void OfNeighbours(
        ReadOnlySpan<float> above, ReadOnlySpan<float> below, ReadOnlySpan<float> padded, Extreme extreme, Span<float> result)
    {
        extreme(above, below, result);
        extreme(result, padded[..^2], result);
        extreme(result, padded[2..], result);
    }

    private static Plane Filter(Plane source, int reach, Extreme extreme)
    {
        // Past the edge a slice repeats its last value, so that all its rows can be filtered as one long run.
        (int width, int height, int depth) = source.Extent;
        var filtered = new Plane(source.Extent);
        int stride = width + (2 * reach);
        float[] padded = Scratch.Rent<float>(stride * (height + (2 * reach)));
        for (int z = 0; z < depth; z++)
        {
            for (int y = -reach; y < height + reach; y++)
            {
                Plane.Pad(source.Row(y, z), padded.AsSpan((y + reach) * stride, stride));
            }

            Sweep(padded, stride, reach, extreme);
            Sweep(padded.AsSpan(0, height * stride), 1, reach, extreme);
            for (int y = 0; y < height; y++)
            {
                padded.AsSpan(y * stride, width).CopyTo(filtered.Row(y, z));
            }
        }

        return filtered;
    }

    /// <summary>
    /// Gives each value the extreme of itself and the next 2 * reach, a step apart, by doubling the run covered.
    /// </summary>
    private static void Sweep(Span<float> values, int step, int reach, Extreme extreme)
    {
        float[] shifted = ArrayPool<float>.Shared.Rent(values.Length);
        for (int covered = 1; covered <= 2 * reach; covered *= 2)
        {
            int shift = step * Math.Min(covered, (2 * reach) + 1 - covered);
            values[shift..].CopyTo(shifted);
            extreme(values[..^shift], shifted.AsSpan(0, values.Length - shift), values[..^shift]);
        }

        ArrayPool<float>.Shared.Return(shifted);
    }
}
