using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Particles;

/// <summary>The forces between the particles of one run.</summary>
internal interface IPairForce
{
    /// <summary>Adds the pair forces. The layout is that of <see cref="IWell.Force"/>, padded to whole vectors.</summary>
    void AddTo(ReadOnlySpan<float> positions, Span<float> forces);
}

/// <summary>
/// The force of every particle on every other. Each vector of particles meets itself and the particles after it, which
/// take the equal and opposite force. An instance serves one run at a time.
/// </summary>
internal sealed class PairForce : IPairForce
{
    private readonly PairPotential _potential;
    private readonly double _order;
    private readonly float _strength;
    private readonly int _dimensions;
    private readonly int _count;
    private readonly int _stride;
    private readonly Vector<float>[] _pulls;
    private readonly Vector<float>[] _lengths;
    private readonly Vector<float>[] _bells;
    private readonly Vector<float>[] _reactions;

    public PairForce(ParticleOptions options, PairPotential potential, int dimensions, int count)
    {
        _potential = potential;
        _order = options.Metric.Order;
        _strength = (float)(options.Coupling * Math.Pow(count, -2 * options.ChargeExponent));
        _dimensions = dimensions;
        _count = count;
        _stride = Lanes.Pad(count);
        _pulls = new Vector<float>[count];
        _lengths = new Vector<float>[count];
        _bells = new Vector<float>[count];
        _reactions = new Vector<float>[dimensions * count];
    }

    public void AddTo(ReadOnlySpan<float> positions, Span<float> forces)
    {
        if (_strength == 0)
        {
            return;
        }

        positions = positions[..(_dimensions * _stride)];
        for (int first = 0; first < _count; first += Vector<float>.Count)
        {
            FindPulls(positions, first);
            AddPulls(positions, forces, first);
        }

        AddReactions(forces);
    }

    private void FindPulls(ReadOnlySpan<float> positions, int first)
    {
        switch (_order)
        {
            case 1:
                FindPulls(positions, first, default(CityBlockNorm));
                break;
            case 2:
                FindPulls(positions, first, default(EuclideanNorm));
                break;
            case 4:
                FindPulls(positions, first, default(QuarticNorm));
                break;
            case double.PositiveInfinity:
                FindPulls(positions, first, default(ChebyshevNorm));
                break;
            default:
                FindPulls(positions, first, new MinkowskiNorm((float)_order));
                break;
        }
    }

    /// <summary>V'(d) over the Euclidean distance, from one vector of particles to each from there on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPulls<TNorm>(ReadOnlySpan<float> positions, int first, TNorm norm)
        where TNorm : struct, INorm
    {
        ref float origin = ref MemoryMarshal.GetReference(positions);
        Vector<float>[] pulls = _pulls;
        Span<Vector<float>> lengths = _lengths.AsSpan(0, pulls.Length);
        int stride = _stride;
        for (int other = first; other < pulls.Length; other++)
        {
            Vector<float> squares = Vector<float>.Zero;
            Vector<float> total = Vector<float>.Zero;
            for (int row = 0; row < positions.Length; row += stride)
            {
                Vector<float> gap = Vector.LoadUnsafe(ref origin, (nuint)(row + first))
                    - new Vector<float>(Unsafe.Add(ref origin, row + other));
                squares = Lanes.MultiplyAdd(gap, gap, squares);
                total = norm.Add(total, gap);
            }

            Vector<float> euclidean = Vector.SquareRoot(squares);
            lengths[other] = euclidean;
            pulls[other] = norm.Finish(total, euclidean);
        }

        DistancesToPulls(first);
    }

    /// <summary>Short loops, because one long chain of dependent operations would leave most of the core idle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DistancesToPulls(int first)
    {
        var mean = new Vector<float>((float)_potential.Mean);
        var decay = new Vector<float>((float)(-0.5 / (_potential.Width * _potential.Width)));
        var attraction = new Vector<float>((float)(_potential.Amplitude / (_potential.Width * _potential.Width)));
        Span<Vector<float>> pulls = _pulls.AsSpan(first);
        Span<Vector<float>> lengths = _lengths.AsSpan(first, pulls.Length);
        Span<Vector<float>> bells = _bells.AsSpan(0, pulls.Length);
        for (int other = 0; other < pulls.Length; other++)
        {
            Vector<float> offset = pulls[other] - mean;
            bells[other] = Lanes.Exp(offset * offset * decay);
        }

        for (int other = 0; other < pulls.Length; other++)
        {
            Vector<float> softened = pulls[other] + new Vector<float>((float)PairPotential.Softening);
            softened *= softened;
            Vector<float> inward = attraction * (pulls[other] - mean) * bells[other];

            // The tiny addend makes the quotient finite for two particles on one spot, whose zero gap then cancels it.
            Vector<float> divisor = Lanes.MultiplyAdd(softened, lengths[other], new Vector<float>(1e-20f));
            pulls[other] = ((inward * softened) - Vector<float>.One) / divisor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPulls(ReadOnlySpan<float> positions, Span<float> forces, int first)
    {
        ReadOnlySpan<Vector<float>> pulls = _pulls.AsSpan(first);
        for (int axis = 0; axis < _dimensions; axis++)
        {
            int start = (axis * _stride) + first;
            ReadOnlySpan<float> others = positions.Slice(start, pulls.Length);
            Span<Vector<float>> reactions = _reactions.AsSpan((axis * _count) + first, pulls.Length);
            var own = new Vector<float>(positions[start..]);
            Vector<float> sum = Vector<float>.Zero;
            for (int other = 0; other < others.Length; other++)
            {
                Vector<float> force = pulls[other] * (new Vector<float>(others[other]) - own);
                sum += force;
                if (other >= Vector<float>.Count)
                {
                    reactions[other] += force;
                }
            }

            Lanes.MultiplyAdd(sum, new Vector<float>(_strength), new Vector<float>(forces[start..])).CopyTo(forces[start..]);
        }
    }

    /// <summary>Reactions gather lane by lane, so that each particle's lanes are summed only once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddReactions(Span<float> forces)
    {
        for (int axis = 0; axis < _dimensions; axis++)
        {
            Span<Vector<float>> reactions = _reactions.AsSpan(axis * _count, _count);
            for (int particle = Vector<float>.Count; particle < reactions.Length; particle++)
            {
                forces[(axis * _stride) + particle] -= _strength * Vector.Sum(reactions[particle]);
                reactions[particle] = Vector<float>.Zero;
            }
        }
    }
}
