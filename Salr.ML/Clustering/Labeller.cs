using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Clustering;

/// <summary>
/// A model's components, interleaved so that each lane of a vector holds one, for labelling a row at a time.
/// </summary>
internal sealed class Labeller
{
    private readonly FeatureMap _map;
    private readonly int[] _clusterOf;
    private readonly Vector<float>[] _parameters;
    private readonly float[] _logPeaks;
    private readonly int[] _labels;
    private readonly float _logCeiling;
    private readonly float _clearLead;

    /// <param name="map">The way to the working space.</param>
    /// <param name="clusters">Each cluster's components.</param>
    public Labeller(FeatureMap map, IReadOnlyList<Component[]> clusters)
    {
        _map = map;
        Clusters = clusters.Count;
        Component[] all = [.. clusters.SelectMany(cluster => cluster)];
        _clusterOf = [.. clusters.SelectMany((cluster, index) => cluster.Select(_ => index))];

        // Spare lanes repeat the last component with no weight.
        Component[] padded = [.. all, .. Enumerable.Repeat(
            all[^1] with { LogPeak = float.MinValue / 2 },
            Lanes.Pad(all.Length) - all.Length)];
        _logPeaks = Array.ConvertAll(padded, component => component.LogPeak);
        _parameters = [.. padded.Chunk(Vector<float>.Count).SelectMany(Interleave)];
        _labels = [.. _clusterOf.Select(cluster => cluster + 1), .. new int[padded.Length - all.Length]];
        _clearLead = MathF.Log(clusters.Max(cluster => cluster.Length)) + 1e-3f;
        _logCeiling = all.Max(component => component.LogPeak) + _clearLead;
    }

    public int Clusters { get; }

    /// <summary>A reading for one thread to reuse.</summary>
    public Reading CreateReading() => new(this);

    /// <summary>For each axis, the mean and then that row of the whitening.</summary>
    private IEnumerable<Vector<float>> Interleave(Component[] lanes)
    {
        for (int row = 0, cell = 0; row < _map.Dimensions; row++)
        {
            yield return new Vector<float>(Array.ConvertAll(lanes, component => component.Mean[row]));
            for (int column = 0; column <= row; column++, cell++)
            {
                yield return new Vector<float>(Array.ConvertAll(lanes, component => component.Whitening[cell]));
            }
        }
    }

    /// <summary>What the model says of the row last read.</summary>
    internal sealed class Reading(Labeller model)
    {
        private readonly float[] _scores = new float[model._map.Scales.Length];
        private readonly float[] _place = new float[model._map.Dimensions];
        private readonly Vector<float>[] _offsets = new Vector<float>[model._map.Dimensions];
        private readonly float[] _squares = new float[model._logPeaks.Length];
        private readonly float[] _logs = new float[model._logPeaks.Length];
        private readonly float[] _densities = new float[model._logPeaks.Length];
        private readonly float[] _totals = new float[model.Clusters];
        private float _logHighest;
        private bool _hasTotals;

        /// <summary>From 1; 0 for a row with a missing or infinite feature.</summary>
        public uint Label { get; private set; }

        public float Confidence => Label == 0 ? 0 : Totals[Label - 1] / TensorPrimitives.Sum<float>(Totals);

        /// <summary>
        /// The nearest component's chi-square, as the deviations of a normal tail as rare (Wilson and Hilferty).
        /// </summary>
        public float OutlierScore
        {
            get
            {
                float variance = 2f / (9 * _offsets.Length);
                float root = MathF.Cbrt(TensorPrimitives.Min<float>(_squares) / _offsets.Length);
                return Label == 0 ? float.NaN : Math.Max(0, (root - 1 + variance) / MathF.Sqrt(variance));
            }
        }

        /// <summary>Each cluster's density, over the highest of any component. A label alone seldom needs them.</summary>
        private float[] Totals => _hasTotals ? _totals : SumDensities();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(ReadOnlySpan<double> row)
        {
            if (!RowBlock.IsFinite(row))
            {
                Label = 0;
                return;
            }

            FindSquares(model._map.Map(row, _scores, _place));
            FindLogs();
            _hasTotals = false;
            Label = ClearLeader() is > 0 and uint leader ? leader : (uint)TensorPrimitives.IndexOfMax<float>(Totals) + 1;
        }

        /// <summary>For each cluster, -2 log of its density, from a ceiling that no density passes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void WriteScores(Span<float> scores)
        {
            scores.Fill(Label == 0 ? float.NaN : float.MaxValue);
            if (Label == 0)
            {
                return;
            }

            // A far cluster's density has underflowed, and its nearest component stands in for it.
            for (int component = 0; component < model._clusterOf.Length; component++)
            {
                ref float score = ref scores[model._clusterOf[component]];
                score = float.MinNative(score, 2 * (model._logCeiling - _logs[component]));
            }

            for (int cluster = 0; cluster < scores.Length; cluster++)
            {
                if (Totals[cluster] > 1e-4f)
                {
                    scores[cluster] = Math.Max(0, 2 * (model._logCeiling - _logHighest - MathF.Log(_totals[cluster])));
                }
            }
        }

        /// <summary>The squared Mahalanobis distance to each component.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindSquares(ReadOnlySpan<float> place)
        {
            // The loops are so short that bounds checks would be half the work. Interleave fixes the parameters' length.
            Span<Vector<float>> offsets = _offsets;
            ref Vector<float> parameter = ref MemoryMarshal.GetArrayDataReference(model._parameters);
            place = place[..offsets.Length];
            foreach (ref Vector<float> square in _squares.AsSpan().AsVectors())
            {
                Vector<float> sum = Vector<float>.Zero;
                for (int row = 0; row < offsets.Length; row++)
                {
                    Vector<float> offset = new Vector<float>(place[row]) - parameter;
                    offsets[row] = offset;
                    Vector<float> white = offset * Unsafe.Add(ref parameter, row + 1);
                    for (int column = 0; column < row; column++)
                    {
                        white += offsets[column] * Unsafe.Add(ref parameter, column + 1);
                    }

                    sum = Lanes.MultiplyAdd(white, white, sum);
                    parameter = ref Unsafe.Add(ref parameter, row + 2);
                }

                square = sum;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindLogs()
        {
            var highest = new Vector<float>(float.MinValue);
            for (int first = 0; first < _logs.Length; first += Vector<float>.Count)
            {
                Vector<float> logs = new Vector<float>(model._logPeaks, first)
                    - Component.Falloff(new Vector<float>(_squares, first), _offsets.Length);
                logs.CopyTo(_logs, first);
                highest = Vector.MaxNative(highest, logs);
            }

            _logHighest = Lanes.Max(highest);
        }

        /// <summary>The label, if every component within reach of the highest has it; otherwise 0.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private uint ClearLeader()
        {
            var reach = new Vector<float>(_logHighest - model._clearLead);
            Vector<int> greatest = Vector<int>.Zero;
            var negatedLeast = new Vector<int>(int.MinValue);
            for (int first = 0; first < _logs.Length; first += Vector<float>.Count)
            {
                Vector<int> near = Vector.GreaterThanOrEqual(new Vector<float>(_logs, first), reach);
                var labels = new Vector<int>(model._labels, first);
                greatest = Vector.Max(greatest, labels & near);
                negatedLeast = Vector.Max(negatedLeast, Vector.ConditionalSelect(near, -labels, negatedLeast));
            }

            int label = Lanes.Max(greatest);
            return label == -Lanes.Max(negatedLeast) ? (uint)label : 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private float[] SumDensities()
        {
            for (int first = 0; first < _logs.Length; first += Vector<float>.Count)
            {
                Lanes.Exp(new Vector<float>(_logs, first) - new Vector<float>(_logHighest)).CopyTo(_densities, first);
            }

            Array.Clear(_totals);
            for (int component = 0; component < model._clusterOf.Length; component++)
            {
                _totals[model._clusterOf[component]] += _densities[component];
            }

            _hasTotals = true;
            return _totals;
        }
    }
}
