using System.Numerics;
using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Clustering;

/// <summary>
/// Counts the rows that get each label, on one thread. Vectors of rows settle the clear cases, where one cluster's best
/// component leads by more than any other cluster could make up. The close ones go to the <see cref="Labeller"/>, so the
/// counts are exactly those of its labels.
/// </summary>
internal sealed class LabelCounter
{
    /// <summary>Far more than the rounding by which the two ways of summing can differ, in the logarithm of a density.</summary>
    private const float Rounding = 0.005f;

    private readonly FeatureMap _map;
    private readonly Component[][] _clusters;
    private readonly Labeller.Reading _reading;
    private readonly PointSet _scores;
    private readonly PointSet _places;
    private readonly PointBlock _window;
    private readonly float[] _logs = new float[PointBlock.Size];
    private readonly float[] _ownBest = new float[PointBlock.Size];
    private readonly float[] _leader = new float[PointBlock.Size];
    private readonly float[] _leaderAtMost = new float[PointBlock.Size];
    private readonly float[] _rivalAtMost = new float[PointBlock.Size];
    private readonly int[] _labels = new int[PointBlock.Size];

    public LabelCounter(FeatureMap map, Component[][] clusters, int capacity)
    {
        _map = map;
        _clusters = clusters;
        _reading = new Labeller(map, clusters).CreateReading();
        _scores = new PointSet(map.Scales.Length, capacity);
        _places = map.Directions is null ? _scores : new PointSet(map.Dimensions, capacity);
        _window = new PointBlock(_places);
        Counts = new long[clusters.Length + 1];
    }

    public long[] Counts { get; }

    public void Add(RowBlock block)
    {
        block.Standardize(_map.Scales, _scores);
        for (int axis = 0; axis < _map.Directions?.Length; axis++)
        {
            _places.Axes[axis] = _scores.Along(_map.Directions[axis]);
        }

        for (int start = 0; start < block.Count; start += PointBlock.Size)
        {
            _window.MoveTo(start);
            Array.Fill(_leader, float.MinValue);
            Array.Fill(_leaderAtMost, float.MinValue);
            Array.Fill(_rivalAtMost, float.MinValue);
            for (int cluster = 0; cluster < _clusters.Length; cluster++)
            {
                FindOwnBest(_clusters[cluster]);
                Compete(cluster + 1, MathF.Log(_clusters[cluster].Length));
            }

            Count(block, start);
        }
    }

    private void FindOwnBest(Component[] components)
    {
        components[0].LogDensities(_window, _ownBest.AsSpan(0, _window.Length).AsVectors());
        foreach (Component component in components.AsSpan(1))
        {
            component.LogDensities(_window, _logs.AsSpan(0, _window.Length).AsVectors());
            System.Numerics.Tensors.TensorPrimitives.Max<float>(_logs, _ownBest, _ownBest);
        }
    }

    /// <summary>A cluster's density is at least its best component's, and at most that times their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compete(int label, float logComponents)
    {
        for (int i = 0; i < _window.Length; i += Vector<float>.Count)
        {
            var own = new Vector<float>(_ownBest, i);
            var leaderAtMost = new Vector<float>(_leaderAtMost, i);
            Vector<float> atMost = own + new Vector<float>(logComponents);
            Vector<int> leads = Vector.GreaterThan(own, new Vector<float>(_leader, i));
            Vector<float> beaten = Vector.ConditionalSelect(leads, leaderAtMost, atMost);
            Vector.MaxNative(new Vector<float>(_rivalAtMost, i), beaten).CopyTo(_rivalAtMost, i);
            Vector.ConditionalSelect(leads, atMost, leaderAtMost).CopyTo(_leaderAtMost, i);
            Vector.ConditionalSelect(leads, new Vector<int>(label), new Vector<int>(_labels, i)).CopyTo(_labels, i);
            Vector.MaxNative(own, new Vector<float>(_leader, i)).CopyTo(_leader, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(RowBlock block, int start)
    {
        for (int i = 0; i < Math.Min(PointBlock.Size, block.Count - start); i++)
        {
            if (block.IsFinite(start + i) && _leader[i] - _rivalAtMost[i] > Rounding * (1 + Math.Abs(_leader[i])))
            {
                Counts[_labels[i]]++;
            }
            else
            {
                _reading.Read(block.Row(start + i));
                Counts[_reading.Label]++;
            }
        }
    }
}
