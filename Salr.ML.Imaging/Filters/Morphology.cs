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
        Extent extent = source.Extent;
        var filtered = new Plane(extent);
        var padded = new float[extent.Width + (2 * reach)];
        for (int row = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            Span<float> target = filtered.Row(row);
            source.Row(row).CopyTo(target);
            for (int step = -reach; step <= reach; step++)
            {
                extreme(target, source.Row(y + step, z), target);
            }

            Plane.Pad(target, padded);
            for (int step = 0; step <= 2 * reach; step++)
            {
                extreme(target, padded.AsSpan(step, extent.Width), target);
            }
        }

        return filtered;
    }
}
