using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Mixtures;

/// <summary>Gathers <see cref="Moments"/> tile by tile, about an origin near the mean, where floats are precise enough.</summary>
internal sealed class MomentSums(float[] origin)
{
    private readonly Vector<float>[] _first = new Vector<float>[origin.Length];
    private readonly Vector<float>[] _second = new Vector<float>[Component.RowStart(origin.Length)];
    private double _weight;
    private double _squaredWeight;

    /// <summary>Adds a tile's points.</summary>
    /// <param name="tile">The points.</param>
    /// <param name="weights">The part of each point's weight that counts: 0 for a place that holds no point.</param>
    /// <param name="wholeWeights">Each point's whole weight.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Tile tile, Span<float> weights, Span<float> wholeWeights)
    {
        ref Vector<float> offsets = ref MemoryMarshal.GetReference(tile.OffsetsFrom(origin));
        var own = new Quad(ref weights[..Tile.Size].AsVectors()[0]);
        _weight += Vector.Sum(own.Sum());
        _squaredWeight += Vector.Sum(own.Dot(new Quad(ref wholeWeights[..Tile.Size].AsVectors()[0]), default));
        for (int row = 0; row < _first.Length; row++)
        {
            var weighted = new Quad(ref Unsafe.Add(ref offsets, row * Tile.Vectors));
            weighted.Multiply(own);
            _first[row] += weighted.Sum();
            ref Vector<float> along = ref offsets;
            foreach (ref Vector<float> sum in _second.AsSpan(Component.RowStart(row), row + 1))
            {
                sum = weighted.Dot(new Quad(ref along), sum);
                along = ref Unsafe.Add(ref along, Tile.Vectors);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moments ToMoments()
    {
        int dimensions = origin.Length;
        double perWeight = _weight > 0 ? 1 / _weight : 0;
        var shift = new double[dimensions];
        var mean = new double[dimensions];
        var covariance = new double[dimensions * dimensions];
        for (int row = 0, cell = 0; row < dimensions; row++)
        {
            shift[row] = Vector.Sum(_first[row]) * perWeight;
            mean[row] = origin[row] + shift[row];
            for (int column = 0; column <= row; column++, cell++)
            {
                double value = (Vector.Sum(_second[cell]) * perWeight) - (shift[row] * shift[column]);
                value = row == column ? Math.Max(value, 0) : value;
                covariance[(row * dimensions) + column] = value;
                covariance[(column * dimensions) + row] = value;
            }
        }

        return new Moments(_weight, _squaredWeight, mean, covariance);
    }
}
