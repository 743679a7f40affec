using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Salr.ML.Mixtures;

namespace Salr.ML.Models;

/// <summary>
/// A model's components, interleaved so that each lane of a vector holds one, for trying them all on one row. A squared
/// Mahalanobis distance is a sum that grows axis by axis, so a vector of components is dropped as soon as none of them can
/// matter. Neighbours in the tree are alike, and share a vector.
/// </summary>
internal sealed class ComponentBank
{
    /// <summary>A density this many nats below the highest is lost in the rounding of a float.</summary>
    private const float Negligible = 16;

    /// <summary>A sum of densities under this share of the highest is too near the negligible ones to be precise.</summary>
    private const float Faint = 1e-4f;

    /// <summary>The axes taken between two looks at whether a vector of components still matters.</summary>
    private const int AxesPerLook = 8;

    private readonly Tails _tails;
    private readonly int[] _groups;
    private readonly int _groupCount;
    private readonly float _clearLead;
    private readonly Vector<float>[] _means;
    private readonly Vector<float>[] _whitenings;
    private readonly Vector<float>[] _logPeaks;

    /// <param name="components">The components.</param>
    /// <param name="tails">Their tails.</param>
    /// <param name="groups">For each, the group whose density it adds to, from 0; null for a group each.</param>
    public ComponentBank(Component[] components, Tails tails, int[]? groups = null)
    {
        // Spare lanes repeat the last component with no weight.
        Component[] padded = [.. components, .. Enumerable.Repeat(
            components[^1] with { LogPeak = float.MinValue / 2 },
            Lanes.Pad(components.Length) - components.Length)];
        groups ??= [.. Enumerable.Range(0, components.Length)];
        _groups = [.. groups, .. Enumerable.Repeat(groups[^1], padded.Length - groups.Length)];
        _groupCount = groups.Max() + 1;
        _clearLead = MathF.Log(PointSet.Members(groups, _groupCount).Max(own => own.Length));
        _tails = tails;
        _means = Interleave(Array.ConvertAll(padded, component => component.Mean), tails.Dimensions);
        _whitenings =
            Interleave(Array.ConvertAll(padded, component => component.Whitening), Component.RowStart(tails.Dimensions));
        _logPeaks = Array.ConvertAll(padded, component => component.LogPeak).AsSpan().AsVectors().ToArray();
    }

    /// <summary>A probe for one thread to reuse.</summary>
    public Probe CreateProbe() => new(this);

    private static Vector<float>[] Interleave(float[][] lists, int length)
    {
        var vectors = new Vector<float>[lists.Length / Vector<float>.Count * length];
        Span<float> values = MemoryMarshal.Cast<Vector<float>, float>(vectors.AsSpan());
        for (int list = 0; list < lists.Length; list++)
        {
            (int vector, int lane) = Math.DivRem(list, Vector<float>.Count);
            for (int i = 0; i < length; i++)
            {
                values[(((vector * length) + i) * Vector<float>.Count) + lane] = lists[list][i];
            }
        }

        return vectors;
    }

    /// <summary>The components' densities at one place.</summary>
    internal sealed class Probe(ComponentBank bank)
    {
        private readonly int _dimensions = bank._tails.Dimensions;
        private readonly Vector<float>[] _place = new Vector<float>[bank._tails.Dimensions];
        private readonly Vector<float>[] _offsets = new Vector<float>[bank._tails.Dimensions];
        private readonly Vector<float>[] _squares = new Vector<float>[bank._logPeaks.Length];
        private readonly Vector<float>[] _logs = new Vector<float>[bank._logPeaks.Length];
        private readonly int[] _axesTaken = new int[bank._logPeaks.Length];
        private readonly float[] _densities = new float[bank._groups.Length];
        private readonly float[] _totals = new float[bank._groupCount];
        private readonly float[] _groupHighest = new float[bank._groupCount];
        private float _logHighest;
        private bool _hasDensities;

        /// <summary>The densest component of the densest group; the first, of equals.</summary>
        public int Best { get; private set; }

        /// <summary>Each component's density over the highest, or 0 where that is negligible.</summary>
        public float[] Densities => _hasDensities ? _densities : FindDensities();

        /// <summary>The least squared Mahalanobis distance to any component.</summary>
        public float LeastSquare()
        {
            // An unfinished sum is too low, so the least is sure once it is a finished one.
            Span<float> squares = MemoryMarshal.Cast<Vector<float>, float>(_squares.AsSpan());
            while (true)
            {
                int nearest = TensorPrimitives.IndexOfMin<float>(squares);
                if (_axesTaken[nearest / Vector<float>.Count] == _dimensions)
                {
                    return squares[nearest];
                }

                Advance(nearest / Vector<float>.Count, _dimensions);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void MoveTo(ReadOnlySpan<float> place)
        {
            for (int axis = 0; axis < _place.Length; axis++)
            {
                _place[axis] = new Vector<float>(place[axis]);
            }

            // The first look gives an upper bound on each density, and the best bound is likely to be near the best.
            int firstLook = _dimensions < 2 * AxesPerLook ? _dimensions : AxesPerLook;
            for (int vector = 0; vector < _squares.Length; vector++)
            {
                _squares[vector] = AddAxes(vector, 0, firstLook, Vector<float>.Zero);
                _axesTaken[vector] = firstLook;
            }

            FindBest();
            if (firstLook < _dimensions)
            {
                FinishThoseThatMatter();
                FindBest();
            }

            _hasDensities = false;
            Best = HasRival() ? BestOfDensestGroup() : Best;
        }

        /// <summary>
        /// Writes the logarithm of each component's density, however far it is, raised by the factor that takes its group's best
        /// to the whole group's. So <see cref="Best"/> has the highest.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void WriteLogsInGroups(Span<float> logs)
        {
            SumGroups();
            for (int vector = 0; vector < _logs.Length; vector++)
            {
                if (_axesTaken[vector] < _dimensions)
                {
                    Advance(vector, _dimensions);
                }
            }

            // A faint group's sum has lost precision, and its best component stands in for it.
            for (int group = 0; group < _totals.Length; group++)
            {
                _totals[group] = _totals[group] > Faint ? MathF.Log(_totals[group] / _groupHighest[group]) : 0;
            }

            ReadOnlySpan<float> own = MemoryMarshal.Cast<Vector<float>, float>(_logs);
            for (int component = 0; component < logs.Length; component++)
            {
                logs[component] = own[component] + _totals[bank._groups[component]];
            }
        }

        /// <summary>Whether a component of another group is so near the best that its group's sum could win.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool HasRival()
        {
            var least = new Vector<float>(_logHighest - bank._clearLead);
            var leader = new Vector<int>(bank._groups[Best]);
            ReadOnlySpan<Vector<int>> groups = MemoryMarshal.Cast<int, Vector<int>>(bank._groups);
            Vector<int> rivals = default;
            for (int vector = 0; vector < _logs.Length; vector++)
            {
                rivals |= Vector.GreaterThan(_logs[vector], least) & (groups[vector] ^ leader);
            }

            return rivals != default;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int BestOfDensestGroup()
        {
            SumGroups();
            int group = TensorPrimitives.IndexOfMax<float>(_totals);
            int best = 0;
            while (bank._groups[best] != group || _densities[best] < _groupHighest[group])
            {
                best++;
            }

            return best;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void SumGroups()
        {
            Array.Clear(_totals);
            Array.Clear(_groupHighest);
            float[] densities = Densities;
            for (int component = 0; component < densities.Length; component++)
            {
                int group = bank._groups[component];
                _totals[group] += densities[component];
                _groupHighest[group] = float.MaxNative(_groupHighest[group], densities[component]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private float[] FindDensities()
        {
            Span<Vector<float>> densities = _densities.AsSpan().AsVectors();
            for (int vector = 0; vector < _logs.Length; vector++)
            {
                Vector<float> below = _logs[vector] - new Vector<float>(_logHighest);
                densities[vector] = Lanes.Exp(below) & Vector.GreaterThan<float>(below, new Vector<float>(-Negligible));
            }

            _hasDensities = true;
            return _densities;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindBest()
        {
            Tails tails = bank._tails;
            var highest = new Vector<float>(float.MinValue);
            for (int vector = 0; vector < _logs.Length; vector++)
            {
                _logs[vector] = bank._logPeaks[vector] - tails.Falloff(_squares[vector]);
                highest = Vector.MaxNative(highest, _logs[vector]);
            }

            _logHighest = Lanes.Max(highest);
            Best = MemoryMarshal.Cast<Vector<float>, int>(_logs).IndexOf(BitConverter.SingleToInt32Bits(_logHighest));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FinishThoseThatMatter()
        {
            int likeliest = Best / Vector<float>.Count;
            Advance(likeliest, _dimensions);
            float least = Lanes.Max(_logs[likeliest]) - Negligible;
            for (int vector = 0; vector < _logs.Length; vector++)
            {
                while (_axesTaken[vector] < _dimensions && Vector.GreaterThanOrEqualAny(_logs[vector], new Vector<float>(least)))
                {
                    Advance(vector, Math.Min(_dimensions, _axesTaken[vector] + AxesPerLook));
                }

                least = _axesTaken[vector] == _dimensions ? Math.Max(least, Lanes.Max(_logs[vector]) - Negligible) : least;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Advance(int vector, int axes)
        {
            _squares[vector] = AddAxes(vector, _axesTaken[vector], axes, _squares[vector]);
            _logs[vector] = bank._logPeaks[vector] - bank._tails.Falloff(_squares[vector]);
            _axesTaken[vector] = axes;
        }

        /// <summary>Adds some axes' terms to a vector of squared distances. <paramref name="from"/> is even.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Vector<float> AddAxes(int vector, int from, int to, Vector<float> sum)
        {
            // The loops are so short that bounds checks would be half the work. Interleave fixes the arrays' lengths.
            ref Vector<float> place = ref MemoryMarshal.GetArrayDataReference(_place);
            ref Vector<float> offsets = ref MemoryMarshal.GetArrayDataReference(_offsets);
            ref Vector<float> mean = ref bank._means[vector * _dimensions];
            ref Vector<float> upper = ref bank._whitenings[(vector * Component.RowStart(_dimensions)) + Component.RowStart(from)];
            for (nint axis = 0; axis < to; axis++)
            {
                Unsafe.Add(ref offsets, axis) = Unsafe.Add(ref place, axis) - Unsafe.Add(ref mean, axis);
            }

            // Two rows of the triangle and two columns at a time: four sums that do not wait on each other.
            for (nint row = from; row < to; row += 2)
            {
                ref Vector<float> lower = ref row + 1 < to ? ref Unsafe.Add(ref upper, row + 1) : ref upper;
                Vector<float> first = Unsafe.Add(ref offsets, row) * Unsafe.Add(ref upper, row);
                Vector<float> second = Unsafe.Add(ref offsets, row) * Unsafe.Add(ref lower, row);
                Vector<float> firstOdd = default, secondOdd = default;
                for (nint column = 0; column < row; column += 2)
                {
                    Vector<float> even = Unsafe.Add(ref offsets, column);
                    Vector<float> odd = Unsafe.Add(ref offsets, column + 1);
                    first = Lanes.MultiplyAdd(even, Unsafe.Add(ref upper, column), first);
                    firstOdd = Lanes.MultiplyAdd(odd, Unsafe.Add(ref upper, column + 1), firstOdd);
                    second = Lanes.MultiplyAdd(even, Unsafe.Add(ref lower, column), second);
                    secondOdd = Lanes.MultiplyAdd(odd, Unsafe.Add(ref lower, column + 1), secondOdd);
                }

                sum = Lanes.MultiplyAdd(first + firstOdd, first + firstOdd, sum);
                if (row + 1 < to)
                {
                    second =
                        Lanes.MultiplyAdd(Unsafe.Add(ref offsets, row + 1), Unsafe.Add(ref lower, row + 1), second + secondOdd);
                    sum = Lanes.MultiplyAdd(second, second, sum);
                    upper = ref Unsafe.Add(ref lower, row + 2);
                }
            }

            return sum;
        }
    }
}
