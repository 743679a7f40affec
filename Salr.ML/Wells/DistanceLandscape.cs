using System.Numerics.Tensors;
using Salr.ML.Particles;

namespace Salr.ML.Wells;

/// <summary>
/// The well of the paper's 3-D example: the bins denser than a threshold are a mask, treated as a nucleus's is.
/// </summary>
internal sealed class DistanceLandscape : ILandscape
{
    private const int Border = DistanceWell.Padding - GridFrame.Margin;

    private readonly DistanceWell _well;
    private readonly float[] _origin;
    private readonly float _bin;
    private readonly int[] _shape;
    private readonly int[] _strides;

    public DistanceLandscape(DensityGrid grid, double threshold, WellOptions options)
    {
        Floor = threshold;
        _bin = grid.Frame.Bin;
        _origin = [.. grid.Frame.Origin.Select(origin => origin - (Border * _bin))];
        _shape = [.. grid.Frame.Shape.Select(length => length + (2 * Border))];
        double cells = _shape.Aggregate(1.0, (product, length) => product * length);
        grid.Frame.CheckMemory(cells * sizeof(float) * (_shape.Length + 4), options.MemoryLimitMegabytes);
        _strides = GridShape.Strides(_shape);
        byte[] mask = Threshold(grid, (int)cells);
        double[] spacing = [.. _shape.Select(_ => 1.0)];
        float[] inside = DistanceTransform.Compute(mask, _shape, spacing, inside: true);
        Thickness = TensorPrimitives.Max<float>(inside) * _bin;
        if (!(Thickness > _bin))
        {
            throw new InvalidDataException(
                "The dense bins make a mask that is nowhere more than a bin thick, which has no distance well. "
                + "Lower Well.Bins or Well.DensityFloor, or use a density well.");
        }

        _well = new DistanceWell(mask, _shape, spacing, inside, options.Depth);
    }

    public double Floor { get; }

    /// <summary>The paper's λ: the radius of the largest ball inside the mask.</summary>
    public double Thickness { get; }

    public double Potential(float[] place) => _well.Potential[CellOf(place)];

    public IReadOnlyList<float[]> Sites(double lowest, double highest) => [.. Enumerable.Range(0, _well.Potential.Length)
        .Where(cell => _well.Potential[cell] < 1 && _well.Potential[cell] >= lowest && _well.Potential[cell] <= highest)
        .Select(cell => GridShape.Coordinates(cell, _shape).Zip(_origin, (along, origin) => origin + (along * _bin)).ToArray())];

    public IWell CreateWell(double scale) => new Well(this, (float)scale);

    private int CellOf(float[] place)
    {
        int cell = 0;
        for (int axis = 0; axis < place.Length; axis++)
        {
            cell += (int)Math.Clamp(MathF.Round((place[axis] - _origin[axis]) / _bin), 0, _shape[axis] - 1) * _strides[axis];
        }

        return cell;
    }

    private byte[] Threshold(DensityGrid grid, int cells)
    {
        var mask = new byte[cells];
        foreach (int line in grid.Lines)
        {
            int first = CellOf(grid.Place(line, 0));
            for (int bin = 0; bin < grid.Frame.Shape[0]; bin++)
            {
                mask[first + bin] = grid.Line(line)[bin] > Floor ? (byte)1 : (byte)0;
            }
        }

        return mask;
    }

    /// <summary>Moves positions to the mask's own solver space, whose origin is the corner of its box.</summary>
    private sealed class Well(DistanceLandscape landscape, float scale) : IWell
    {
        private float[] _moved = [];

        public int Dimensions => landscape._shape.Length;

        public void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
        {
            _moved = _moved.Length == positions.Length ? _moved : new float[positions.Length];
            for (int i = 0; i < _moved.Length; i++)
            {
                int axis = i / stride;
                _moved[i] = ((positions[i] / scale) - landscape._origin[axis]) / landscape._bin * landscape._well.CellSize[axis];
            }

            landscape._well.Force(_moved, forces, count, stride);
        }
    }
}
