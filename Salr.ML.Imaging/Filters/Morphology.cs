using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Filters;

/// <summary>Grey-level filters that take minima and maxima. The values must be numbers.</summary>
internal static class Morphology
{
    /// <summary>Removes whatever is bright and narrower than a square of the given half-width, slice by slice.</summary>
    public static Plane Open(Plane source, int reach)
    {
        var opened = new Plane(source.Extent);
        Filter(source, opened, reach, greatest: false);
        Filter(opened, opened, reach, greatest: true);
        return opened;
    }

    /// <summary>The greatest value within a square of the given half-width, slice by slice.</summary>
    public static Plane Dilate(Plane source, int reach)
    {
        var dilated = new Plane(source.Extent);
        Filter(source, dilated, reach, greatest: true);
        return dilated;
    }

    /// <summary>
    /// Holds each pixel within the range of its four neighbours, which removes hot and dead pixels and keeps edges. It works
    /// in place, and gives the same plane back.
    /// </summary>
    public static Plane Despeckle(Plane plane)
    {
        (int width, int height, _) = plane.Extent;
        if (width < 3 || height < 3)
        {
            return plane;
        }

        float[][] rows = [.. Enumerable.Range(0, 4).Select(_ => new float[width + 2 + Vector<float>.Count])];
        for (int row = 0; row < plane.Extent.Rows; row++)
        {
            // Mirrored, so that a pixel on the edge is not its own neighbour.
            int y = row % height;
            if (y == 0)
            {
                Mirror(plane.Row(row), rows[0]);
            }

            if (y < height - 1)
            {
                Mirror(plane.Row(row + 1), rows[(y + 1) % 3]);
            }

            int above = y == 0 ? 1 : y - 1;
            int below = y == height - 1 ? y - 1 : y + 1;
            Clamp(rows[above % 3], rows[y % 3], rows[below % 3], rows[3], width);
            rows[3].AsSpan(0, width).CopyTo(plane.Row(row));
        }

        return plane;
    }

    private static void Mirror(ReadOnlySpan<float> row, float[] padded)
    {
        row.CopyTo(padded.AsSpan(1));
        (padded[0], padded[row.Length + 1]) = (row[1], row[^2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Clamp(float[] above, float[] middle, float[] below, float[] result, int width)
    {
        for (int x = 0; x < width; x += Vector<float>.Count)
        {
            Vector<float> up = new(above, x + 1), down = new(below, x + 1), left = new(middle, x), right = new(middle, x + 2);
            var lowest = Vector.MinNative(Vector.MinNative(up, down), Vector.MinNative(left, right));
            var highest = Vector.MaxNative(Vector.MaxNative(up, down), Vector.MaxNative(left, right));
            Vector.ClampNative(new Vector<float>(middle, x + 1), lowest, highest).CopyTo(result, x);
        }
    }

    private static void Filter(Plane source, Plane target, int reach, bool greatest)
    {
        // Past the edge a slice repeats its last value, so that all its rows can be filtered as one long run.
        (int width, int height, int depth) = source.Extent;
        int stride = width + (2 * reach);
        int length = stride * (height + (2 * reach));
        float[] padded = ArrayPool<float>.Shared.Rent(length + Vector<float>.Count);
        for (int z = 0; z < depth; z++)
        {
            for (int y = -reach; y < height + reach; y++)
            {
                Plane.Pad(source.Row(y, z), padded.AsSpan((y + reach) * stride, stride));
            }

            Sweep(padded, length, stride, reach, greatest);
            Sweep(padded, height * stride, 1, reach, greatest);
            for (int y = 0; y < height; y++)
            {
                padded.AsSpan(y * stride, width).CopyTo(target.Row(y, z));
            }
        }

        ArrayPool<float>.Shared.Return(padded);
    }

    /// <summary>
    /// Gives each value the extreme of itself and the next 2 * reach, a step apart, by doubling the run covered. The array
    /// must hold a vector more than the length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(float[] values, int length, int step, int reach, bool greatest)
    {
        for (int covered = 1; covered <= 2 * reach; covered *= 2)
        {
            int shift = step * Math.Min(covered, (2 * reach) + 1 - covered);
            ref float own = ref values[0];
            ref float ahead = ref values[shift];
            for (nuint i = 0, end = (nuint)(length - shift); i < end; i += (nuint)Vector<float>.Count)
            {
                Vector<float> first = Vector.LoadUnsafe(ref own, i), second = Vector.LoadUnsafe(ref ahead, i);
                (greatest ? Vector.MaxNative(first, second) : Vector.MinNative(first, second)).StoreUnsafe(ref own, i);
            }
        }
    }
}
