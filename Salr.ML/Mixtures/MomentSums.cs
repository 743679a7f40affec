using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>
/// Gathers <see cref="Moments"/> block by block, about an origin near the mean, where floats are precise enough.
/// </summary>
internal sealed class MomentSums(float[] origin)
{
    private readonly double[] _first = new double[origin.Length];
    private readonly double[] _second = new double[origin.Length * origin.Length];
    private double _weight;
    private double _squaredWeight;

    /// <summary>Adds a share of each point of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PointBlock block, ReadOnlySpan<float> shares)
    {
        block.CenterOn(origin);
        Span<Vector<float>> weights = block.Scratch(0);
        Span<Vector<float>> weighted = block.Scratch(1);
        Multiply(shares.AsVectors(), block.Weights, weights);
        _weight += Lanes.Dot(weights, block.Ones.AsVectors());
        _squaredWeight += Lanes.Dot(weights, block.Weights);
        for (int row = 0; row < origin.Length; row++)
        {
            Multiply(block.Offsets(row), weights, weighted);
            _first[row] += Lanes.Dot(weighted, block.Ones.AsVectors());
            for (int column = 0; column <= row; column++)
            {
                _second[(row * origin.Length) + column] += Lanes.Dot(weighted, block.Offsets(column));
            }
        }
    }

    /// <summary>Adds sums that were taken about the same origin.</summary>
    public void Add(MomentSums other)
    {
        _weight += other._weight;
        _squaredWeight += other._squaredWeight;
        System.Numerics.Tensors.TensorPrimitives.Add<double>(_first, other._first, _first);
        System.Numerics.Tensors.TensorPrimitives.Add<double>(_second, other._second, _second);
    }

    public Moments ToMoments()
    {
        int dimensions = origin.Length;
        double perWeight = _weight > 0 ? 1 / _weight : 0;
        var mean = new double[dimensions];
        var covariance = new double[_second.Length];
        for (int row = 0; row < dimensions; row++)
        {
            mean[row] = origin[row] + (_first[row] * perWeight);
            for (int column = 0; column <= row; column++)
            {
                double value = (_second[(row * dimensions) + column] - (_first[row] * _first[column] * perWeight)) * perWeight;
                value = row == column ? Math.Max(value, 0) : value;
                covariance[(row * dimensions) + column] = value;
                covariance[(column * dimensions) + row] = value;
            }
        }

        return new Moments(_weight, _squaredWeight, mean, covariance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(ReadOnlySpan<Vector<float>> left, ReadOnlySpan<Vector<float>> right, Span<Vector<float>> product)
    {
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = left[i] * right[i];
        }
    }
}
