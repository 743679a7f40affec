using System.Runtime.CompilerServices;
using Salr.ML.Rows;

namespace Salr.ML.Models;

/// <summary>Labels rows one at a time, by the numbers of a <see cref="ModelState"/> and no others.</summary>
internal sealed class Labeller
{
    private readonly ModelState _state;
    private readonly ComponentBank _bank;
    private readonly int[] _leafOf;
    private readonly int[] _clusterOf;

    /// <param name="state">The model.</param>
    /// <param name="clusterOfLeaf">For each of its leaves in turn, the cluster that holds it, from 0.</param>
    public Labeller(ModelState state, int[] clusterOfLeaf)
    {
        int[] ForComponents(Func<int, int> ofLeaf) =>
            [.. state.Leaves.SelectMany((leaf, index) => leaf.Components.Select(_ => ofLeaf(index)))];

        _state = state;
        _leafOf = ForComponents(leaf => state.Leaves[leaf].Node);
        _clusterOf = ForComponents(leaf => clusterOfLeaf[leaf]);
        _bank = new ComponentBank(
            [.. state.Leaves.SelectMany(leaf => leaf.Components)], state.Tails, ForComponents(leaf => state.Leaves[leaf].Group));
        Clusters = clusterOfLeaf.Max() + 1;
    }

    public int Clusters { get; }

    /// <summary>A reading for one thread to reuse.</summary>
    public Reading CreateReading() => new(this);

    /// <summary>What the model says of the row last read. Whatever is not asked for is not worked out.</summary>
    internal sealed class Reading(Labeller model)
    {
        private readonly ComponentBank.Probe _probe = model._bank.CreateProbe();
        private readonly float[] _scores = new float[model._state.Map.Scales.Length];
        private readonly float[] _place = new float[model._state.Map.Dimensions];
        private readonly float[] _logs = new float[model._leafOf.Length];
        private bool _isFinite;

        /// <summary>From 1; 0 for a row with a missing or infinite feature.</summary>
        public uint Label => _isFinite ? (uint)model._clusterOf[_probe.Best] + 1 : 0;

        /// <summary>The number of the row's leaf in the tree; 0 for a row with no label.</summary>
        public int Leaf => _isFinite ? model._leafOf[_probe.Best] : 0;

        /// <summary>The share of the density at the row that is its own cluster's.</summary>
        public float Confidence => _isFinite ? ShareOf(model._clusterOf[_probe.Best]) : 0;

        /// <summary>
        /// The nearest component's chi-square, as the deviations of a normal tail as rare (Wilson and Hilferty).
        /// </summary>
        public float OutlierScore
        {
            get
            {
                float variance = 2f / (9 * _place.Length);
                return _isFinite
                    ? Math.Max(0, (MathF.Cbrt(_probe.LeastSquare() / _place.Length) - 1 + variance) / MathF.Sqrt(variance))
                    : float.NaN;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(ReadOnlySpan<double> row)
        {
            _isFinite = RowBlock.IsFinite(row);
            if (_isFinite)
            {
                _probe.MoveTo(model._state.Map.Map(row, _scores, _place));
            }
        }

        /// <summary>For each cluster, -2 log of its density, from the model's ceiling. The row's own is the lowest.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void WriteScores(Span<float> scores)
        {
            scores.Fill(_isFinite ? float.MaxValue : float.NaN);
            if (!_isFinite)
            {
                return;
            }

            _probe.WriteLogsInGroups(_logs);
            float ceiling = model._state.LogCeiling;
            for (int component = 0; component < _logs.Length; component++)
            {
                ref float score = ref scores[model._clusterOf[component]];
                score = float.ClampNative(2 * (ceiling - _logs[component]), 0, score);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private float ShareOf(int cluster)
        {
            float[] densities = _probe.Densities;
            int[] clusterOf = model._clusterOf;
            float own = 0;
            float total = 0;
            for (int component = 0; component < clusterOf.Length; component++)
            {
                own += clusterOf[component] == cluster ? densities[component] : 0;
                total += densities[component];
            }

            return own / total;
        }
    }
}
