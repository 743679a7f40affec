using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML.Wells;

/// <summary>The exact Euclidean distance transform in any dimension (Felzenszwalb and Huttenlocher, 2012).</summary>
internal static class DistanceTransform
{
    /// <summary>A sweep's cost a cell grows with the distance. On lines up to this long it still beats the envelope.</summary>
    private const int LongestSweptLine = 400;

    /// <summary>The steps that a sweep takes outwards between two tests of whether it may stop.</summary>
    private const int GapsPerLook = 4;

    /// <summary>
    /// With <paramref name="inside"/>, each non-zero cell's distance to the nearest zero cell; without, the reverse.
    /// Other cells get 0. The distance is infinite where there is no such cell. The first axis runs fastest.
    /// A distance past <paramref name="reach"/> is given as that, which shortens the search.
    /// </summary>
    public static float[] Compute(
        ReadOnlySpan<byte> mask, int[] shape, double[] spacing, bool inside, double reach = double.PositiveInfinity)
    {
        var squares = new float[mask.Length];
        for (int start = 0; start < mask.Length; start += shape[0])
        {
            MeasureRow(mask.Slice(start, shape[0]), squares.AsSpan(start, shape[0]), (float)spacing[0], inside);
        }

        if (double.IsFinite(reach))
        {
            TensorPrimitives.Min(squares, (float)(reach * reach), squares);
        }

        int[] strides = GridShape.Strides(shape);
        for (int axis = 1; axis < shape.Length; axis++)
        {
            if (strides[axis] >= Vector<float>.Count && shape[axis] <= LongestSweptLine)
            {
                Sweep(squares, shape[axis], strides[axis], (float)spacing[axis]);
                continue;
            }

            var envelope = new LowerEnvelope(shape[axis], spacing[axis]);
            foreach (int start in GridShape.LineStarts(squares.Length, shape[axis], strides[axis]))
            {
                envelope.Apply(squares.AsSpan(start), strides[axis]);
            }
        }

        TensorPrimitives.Sqrt(squares, squares);
        return squares;
    }

    /// <summary>Squared distances along the first axis alone, a run of cells at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MeasureRow(ReadOnlySpan<byte> row, Span<float> squares, float spacing, bool inside)
    {
        for (int start = Next(row, 0, inside); start < row.Length;)
        {
            int end = Next(row, start, !inside);
            float before = start == 0 ? float.NegativeInfinity : start - 1;
            float after = end == row.Length ? float.PositiveInfinity : end;
            int cell = start;
            for (; cell + Vector<float>.Count <= end; cell += Vector<float>.Count)
            {
                Vector<float> cells = new Vector<float>(cell) + Vector<float>.Indices;
                Vector<float> distances =
                    spacing * Vector.MinNative(cells - new Vector<float>(before), new Vector<float>(after) - cells);
                (distances * distances).CopyTo(squares[cell..]);
            }

            for (; cell < end; cell++)
            {
                float distance = spacing * float.MinNative(cell - before, after - cell);
                squares[cell] = distance * distance;
            }

            start = Next(row, end, inside);
        }
    }

    private static int Next(ReadOnlySpan<byte> row, int from, bool nonZero)
    {
        int offset = nonZero ? row[from..].IndexOfAnyExcept((byte)0) : row[from..].IndexOf((byte)0);
        return offset < 0 ? row.Length : from + offset;
    }

    /// <summary>
    /// Takes in one more axis for a vector of lines at once, looking outwards from each cell until the step alone is
    /// longer than the best distance so far.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(Span<float> squares, int length, int stride, float spacing)
    {
        // Infinite margins, as long as any look can be, spare the inner loop its tests of the line's ends.
        int margin = length + GapsPerLook;
        Vector<float>[] padded = ArrayPool<Vector<float>>.Shared.Rent(length + (2 * margin));
        padded.AsSpan(0, length + (2 * margin)).Fill(new Vector<float>(float.PositiveInfinity));
        Span<Vector<float>> line = padded.AsSpan(margin, length);
        for (int slab = 0; slab < squares.Length; slab += length * stride)
        {
            for (int offset = 0; offset < stride; offset += Vector<float>.Count)
            {
                int start = slab + Math.Min(offset, stride - Vector<float>.Count);
                ref float first = ref squares.Slice(start, ((length - 1) * stride) + Vector<float>.Count)[0];
                for (int cell = 0; cell < line.Length; cell++)
                {
                    line[cell] = Vector.LoadUnsafe(ref first, (nuint)(cell * stride));
                }

                // A row's last vector overlaps the one before, whose lanes are finished already.
                Vector<int> fresh = Vector.GreaterThanOrEqual(Vector<int>.Indices, new Vector<int>(slab + offset - start));
                for (int cell = 0; cell < line.Length; cell++)
                {
                    Vector.ConditionalSelect(fresh, Lowest(ref line[cell], length, spacing), line[cell])
                        .StoreUnsafe(ref first, (nuint)(cell * stride));
                }
            }
        }

        ArrayPool<Vector<float>>.Shared.Return(padded);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Lowest(ref Vector<float> cell, int length, float spacing)
    {
        Vector<float> lowest = cell;
        var step = new Vector<float>(spacing);
        Vector<float> reach = step;
        for (nint gap = 1; gap < length && Vector.LessThanAny(reach * reach, lowest); gap += GapsPerLook)
        {
            Vector<float> near = Vector.MinNative(Across(ref cell, gap, reach), Across(ref cell, gap + 1, reach + step));
            Vector<float> far = Vector.MinNative(
                Across(ref cell, gap + 2, reach + (2 * step)), Across(ref cell, gap + 3, reach + (3 * step)));
            lowest = Vector.MinNative(lowest, Vector.MinNative(near, far));
            reach += GapsPerLook * step;
        }

        return lowest;
    }

    /// <summary>The squared distance by way of the nearer of the two cells that lie a gap away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Across(ref Vector<float> cell, nint gap, Vector<float> reach) =>
        Vector.MinNative(Unsafe.Subtract(ref cell, gap), Unsafe.Add(ref cell, gap)) + (reach * reach);

    /// <summary>The lowest of the parabolas rooted at each cell of a line.</summary>
    private sealed class LowerEnvelope(int length, double spacing)
    {
        private readonly double _unit = spacing * spacing;
        private readonly int[] _roots = new int[length];
        private readonly double[] _heights = new double[length];
        private readonly double[] _from = new double[length];

        public void Apply(Span<float> line, int stride)
        {
            int count = Build(line, stride);
            for (int cell = 0, parabola = 0; cell < length && count > 0; cell++)
            {
                while (parabola + 1 < count && _from[parabola + 1] < cell)
                {
                    parabola++;
                }

                double gap = cell - _roots[parabola];
                line[cell * stride] = (float)(_heights[parabola] + (_unit * gap * gap));
            }
        }

        private int Build(ReadOnlySpan<float> line, int stride)
        {
            int count = 0;
            for (int cell = 0; cell < length; cell++)
            {
                float height = line[cell * stride];
                if (float.IsPositiveInfinity(height))
                {
                    continue;
                }

                double from = double.NegativeInfinity;
                while (count > 0 && (from = Crossing(count - 1, cell, height)) <= _from[count - 1])
                {
                    count--;
                }

                _roots[count] = cell;
                _heights[count] = height;
                _from[count++] = from;
            }

            return count;
        }

        private double Crossing(int parabola, int cell, double height) =>
            ((height - _heights[parabola]) / (2 * _unit * (cell - _roots[parabola]))) + ((cell + _roots[parabola]) / 2.0);
    }
}
