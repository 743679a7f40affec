using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;

namespace Salr.ML.Particles;

/// <summary>
/// Gives particles shapes of their own: the paper's proposals of several types, and of an asymmetric interaction.
/// </summary>
internal interface IParticleShapes
{
    /// <summary>
    /// The lower triangle, by rows, by which a particle at a place multiplies a gap before it measures it. The identity gives an
    /// ordinary particle, and a larger multiple of it one with a shorter extent.
    /// </summary>
    float[] ShapeOf(int particle, float[] position);
}

/// <summary>
/// The pair force where each particle measures distances in its own way. A pair's two forces are then not equal and opposite, so
/// both are worked out. An instance serves one run at a time.
/// </summary>
internal sealed class ShapedPairForce(
    ParticleOptions options, PairPotential potential, IParticleShapes source, int dimensions, int count) : IPairForce
{
    private readonly INorm _norm = options.Metric.Order switch
    {
        2 => default(EuclideanNorm),
        double.PositiveInfinity => default(ChebyshevNorm),
        _ => new MinkowskiNorm((float)options.Metric.Order),
    };

    private readonly float _strength = (float)(options.Coupling * Math.Pow(count, -2 * options.ChargeExponent));
    private readonly int _stride = Lanes.Pad(count);
    private readonly float[] _shapes = new float[Component.RowStart(dimensions) * Lanes.Pad(count)];
    private readonly Vector<float>[] _gaps = new Vector<float>[dimensions];

    /// <summary>Gives each particle the shape that belongs to where it now is.</summary>
    public void Reshape(float[][] positions)
    {
        for (int particle = 0; particle < count; particle++)
        {
            foreach ((int cell, float value) in source.ShapeOf(particle, positions[particle]).Index())
            {
                _shapes[(cell * _stride) + particle] = value;
            }
        }
    }

    /// <summary>The distance between two particles, as the first of them measures it.</summary>
    public double Distance(float[][] positions, int from, int to)
    {
        var gap = new float[dimensions];
        var measured = new float[dimensions];
        TensorPrimitives.Subtract<float>(positions[to], positions[from], gap);
        for (int row = 0, cell = 0; row < dimensions; row++)
        {
            for (int column = 0; column <= row; column++, cell++)
            {
                measured[row] += _shapes[(cell * _stride) + from] * gap[column];
            }
        }

        return options.Metric.Distance(measured, new float[dimensions]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ReadOnlySpan<float> positions, Span<float> forces)
    {
        for (int first = 0; first < count; first += Vector<float>.Count)
        {
            for (int other = 0; other < count; other++)
            {
                Vector<float> pull = _strength * Pull(positions, first, other);
                for (int axis = 0; axis < dimensions; axis++)
                {
                    Span<float> own = forces[((axis * _stride) + first)..];
                    Lanes.MultiplyAdd(pull, _gaps[axis], new Vector<float>(own)).CopyTo(own);
                }
            }
        }
    }

    /// <summary>
    /// V'(d) over the Euclidean distance, from one vector of particles to another particle. It leaves their gaps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> Pull(ReadOnlySpan<float> positions, int first, int other)
    {
        Vector<float> squares = default, measuredSquares = default, total = default;
        for (int row = 0, cell = first; row < dimensions; row++)
        {
            _gaps[row] =
                new Vector<float>(positions[(row * _stride) + other]) - new Vector<float>(positions[((row * _stride) + first)..]);
            Vector<float> measured = default;
            for (int column = 0; column <= row; column++, cell += _stride)
            {
                measured = Lanes.MultiplyAdd(new Vector<float>(_shapes, cell), _gaps[column], measured);
            }

            squares = Lanes.MultiplyAdd(_gaps[row], _gaps[row], squares);
            measuredSquares = Lanes.MultiplyAdd(measured, measured, measuredSquares);
            total = _norm.Add(total, measured);
        }

        // The tiny addend makes the quotient finite for two particles on one spot, whose zero gap then cancels it.
        Vector<float> distance = _norm.Finish(total, Vector.SquareRoot(measuredSquares));
        return potential.Derivative(distance) / (Vector.SquareRoot(squares) + new Vector<float>(1e-20f));
    }
}
