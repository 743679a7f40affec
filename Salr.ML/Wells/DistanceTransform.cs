namespace Salr.ML.Wells;

/// <summary>The exact Euclidean distance transform in any dimension (Felzenszwalb and Huttenlocher, 2012).</summary>
internal static class DistanceTransform
{
    /// <summary>
    /// With <paramref name="inside"/>, each non-zero cell's distance to the nearest zero cell; without, the reverse.
    /// Other cells get 0. The distance is infinite where there is no such cell. The first axis runs fastest.
    /// </summary>
    public static float[] Compute(ReadOnlySpan<byte> mask, int[] shape, double[] spacing, bool inside)
    {
        var squares = new float[mask.Length];
        for (int cell = 0; cell < mask.Length; cell++)
        {
            squares[cell] = (mask[cell] != 0) == inside ? float.PositiveInfinity : 0;
        }

        int[] strides = GridShape.Strides(shape);
        for (int axis = 0; axis < shape.Length; axis++)
        {
            var envelope = new LowerEnvelope(shape[axis], spacing[axis]);
            foreach (int start in GridShape.LineStarts(squares.Length, shape[axis], strides[axis]))
            {
                envelope.Apply(squares.AsSpan(start), strides[axis]);
            }
        }

        System.Numerics.Tensors.TensorPrimitives.Sqrt(squares, squares);
        return squares;
    }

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
