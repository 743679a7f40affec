using System.Numerics;
using System.Runtime.CompilerServices;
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
    private readonly float _logCeiling;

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
        _logCeiling = all.Max(component => component.LogPeak) + MathF.Log(clusters.Max(cluster => cluster.Length));
    }

    public int Clusters { get; }

    /// <summary>A reading for one thread to reuse.</summary>
    public Reading CreateReading() => new(this);

    private static IEnumerable<Vector<float>> Interleave(Component[] lanes)
    {
        float[][] values = Array.ConvertAll(lanes, component => (float[])[.. component.Mean, .. component.Whitening]);
        return Enumerable.Range(0, values[0].Length)
            .Select(index => new Vector<float>(Array.ConvertAll(values, own => own[index])));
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

        /// <summary>From 1; 0 for a row with a missing or infinite feature.</summary>
        public uint Label { get; private set; }

        public float Confidence => Label == 0
            ? 0
            : _totals[Label - 1] / System.Numerics.Tensors.TensorPrimitives.Sum<float>(_totals);

        /// <summary>
        /// The nearest component's chi-square, as the deviations of a normal tail as rare (Wilson and Hilferty).
        /// </summary>
        public float OutlierScore
        {
            get
            {
                float variance = 2f / (9 * _offsets.Length);
                float root = MathF.Cbrt(System.Numerics.Tensors.TensorPrimitives.Min<float>(_squares) / _offsets.Length);
                return Label == 0 ? float.NaN : Math.Max(0, (root - 1 + variance) / MathF.Sqrt(variance));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(ReadOnlySpan<double> row)
        {
            if (!RowBlock.IsFinite(row))
            {
                Label = 0;
                return;
            }

            FindSquares(model._map.Map(row, _scores, _place));
            FindDensities();
            Label = (uint)LikeliestCluster() + 1;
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
                if (_totals[cluster] > 1e-4f)
                {
                    scores[cluster] = Math.Max(0, 2 * (model._logCeiling - _logHighest - MathF.Log(_totals[cluster])));
                }
            }
        }

        /// <summary>The squared Mahalanobis distance to each component.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindSquares(ReadOnlySpan<float> place)
        {
            Span<Vector<float>> squares = _squares.AsSpan().AsVectors();
            Span<Vector<float>> offsets = _offsets;
            ReadOnlySpan<Vector<float>> parameters = model._parameters;
            for (int group = 0; group < squares.Length; group++)
            {
                for (int axis = 0; axis < offsets.Length; axis++)
                {
                    offsets[axis] = new Vector<float>(place[axis]) - parameters[axis];
                }

                parameters = parameters[offsets.Length..];
                Vector<float> sum = Vector<float>.Zero;
                for (int length = 1; length <= offsets.Length; length++)
                {
                    Vector<float> white = Lanes.Products(parameters[..length], offsets);
                    sum = Lanes.MultiplyAdd(white, white, sum);
                    parameters = parameters[length..];
                }

                squares[group] = sum;
            }
        }

        /// <summary>Each component's density, over the highest of them.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void FindDensities()
        {
            Span<Vector<float>> squares = _squares.AsSpan().AsVectors();
            Span<Vector<float>> densities = _densities.AsSpan().AsVectors();
            Span<Vector<float>> logs = _logs.AsSpan().AsVectors();
            Span<Vector<float>> peaks = model._logPeaks.AsSpan().AsVectors();
            var highest = new Vector<float>(float.MinValue);
            for (int group = 0; group < densities.Length; group++)
            {
                logs[group] = peaks[group] - Component.Falloff(squares[group], _offsets.Length);
                highest = Vector.MaxNative(highest, logs[group]);
            }

            _logHighest = Lanes.Max(highest);
            for (int group = 0; group < densities.Length; group++)
            {
                densities[group] = Lanes.Exp(logs[group] - new Vector<float>(_logHighest));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int LikeliestCluster()
        {
            int[] clusterOf = model._clusterOf;
            int best = 0;
            float highest = 0;
            float total = 0;
            for (int component = 0, last = 0; component < clusterOf.Length; last = clusterOf[component++])
            {
                total = (clusterOf[component] == last ? total : 0) + _densities[component];
                _totals[clusterOf[component]] = total;
                best = total > highest ? clusterOf[component] : best;
                highest = float.MaxNative(highest, total);
            }

            return best;
        }
    }
}
