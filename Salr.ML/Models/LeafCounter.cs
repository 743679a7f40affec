using System.Numerics;
using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Models;

/// <summary>
/// Counts the rows of each leaf, on one thread. A narrow table's rows are tried a tile at a time, which is several times faster
/// than the labeller. Those that no leaf wins clearly go to the labeller, so the counts are always those of its labels.
/// </summary>
internal sealed class LeafCounter
{
    /// <summary>In more, the labeller is the faster, since it drops most components after a few axes.</summary>
    private const int MostDimensions = 15;

    /// <summary>A lead of this many nats is more than rounding could give.</summary>
    private const float SureLead = 0.002f;

    private readonly ModelState _state;
    private readonly Labeller.Reading _reading;
    private readonly Component[] _components;
    private readonly int[] _nodes;
    private readonly int[] _groups;
    private readonly float _groupLead;
    private readonly PointSet? _places;
    private readonly Tile _tile;
    private readonly float[] _logs;
    private readonly int[] _winners = new int[Tile.Size];

    public LeafCounter(ModelState state, Labeller labeller)
    {
        _state = state;
        _reading = labeller.CreateReading();
        _components = [.. state.Leaves.SelectMany(leaf => leaf.Components)];
        _nodes = [.. state.Leaves.SelectMany(leaf => leaf.Components.Select(_ => leaf.Node))];
        _groups = [.. state.Leaves.SelectMany(leaf => leaf.Components.Select(_ => leaf.Group))];
        _groupLead = SureLead + MathF.Log(PointSet.Members(_groups, _groups.Max() + 1).Max(own => own.Length));
        _places = state.Map is { Directions: null, Dimensions: <= MostDimensions }
            ? new PointSet(state.Map.Dimensions, RowBlock.CapacityFor(state.FeatureNames.Length))
            : null;
        _tile = new Tile(state.Map.Dimensions);
        _logs = new float[_components.Length * Tile.Size];
        Counts = new long[state.Nodes.Length + 1];
    }

    /// <summary>For each node's number, the rows whose leaf it is; at 0, the rows that got none.</summary>
    public long[] Counts { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBlock block)
    {
        if (_places is not null)
        {
            block.Standardize(_state.Map.Scales, _places);
        }

        for (int start = 0; start < block.Count; start += Tile.Size)
        {
            if (_places is not null)
            {
                FindWinners(_places, start);
            }

            for (int row = start; row < Math.Min(block.Count, start + Tile.Size); row++)
            {
                int winner = _winners[row - start];
                Counts[winner > 0 && block.IsFinite(row) ? winner : LeafOf(block.Row(row))]++;
            }
        }
    }

    private int LeafOf(ReadOnlySpan<double> row)
    {
        _reading.Read(row);
        return _reading.Leaf;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindWinners(PointSet places, int start)
    {
        _tile.Load(places, start);
        for (int component = 0; component < _components.Length; component++)
        {
            _tile.LogDensities(_components[component], _state.Tails, _logs.AsSpan(component * Tile.Size));
        }

        for (int lane = 0; lane < Tile.Size; lane += Vector<float>.Count)
        {
            ClearWinners(lane).CopyTo(_winners, lane);
        }
    }

    /// <summary>For one vector of the tile's rows, the leaf that no other comes near, nor any other group's sum; or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<int> ClearWinners(int lane)
    {
        var highest = new Vector<float>(float.MinValue);
        Vector<int> node = default, group = default, contenders = default;
        for (int component = 0; component < _components.Length; component++)
        {
            var log = new Vector<float>(_logs, (component * Tile.Size) + lane);
            Vector<int> leads = Vector.GreaterThan(log, highest);
            highest = Vector.MaxNative(highest, log);
            node = Vector.ConditionalSelect(leads, new Vector<int>(_nodes[component]), node);
            group = Vector.ConditionalSelect(leads, new Vector<int>(_groups[component]), group);
        }

        for (int component = 0; component < _components.Length; component++)
        {
            Vector<int> isAlly = Vector.Equals(group, new Vector<int>(_groups[component]));
            Vector<float> lead = Vector.ConditionalSelect(isAlly, new Vector<float>(SureLead), new Vector<float>(_groupLead));
            contenders -= Vector.GreaterThanOrEqual(new Vector<float>(_logs, (component * Tile.Size) + lane) + lead, highest);
        }

        return node & Vector.Equals(contenders, Vector<int>.One);
    }
}
