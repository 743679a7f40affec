using System.Numerics.Tensors;
using Salr.ML.Joining;
using Salr.ML.Mixtures;
using Salr.ML.Models;
using Salr.ML.Rows;

namespace Salr.ML.Fits;

/// <summary>
/// Makes the saved record of what a fit found: the tree over its leaves, and each node's centre, name and stability.
/// </summary>
internal sealed class ModelBuilder
{
    private readonly FitResult _fit;
    private readonly string[] _featureNames;
    private readonly SalrOptions _options;
    private readonly Workers _workers;
    private readonly PointSet[] _leafPoints;
    private readonly Hierarchy _hierarchy;
    private readonly TreeShape _shape;
    private readonly int[] _groups;

    public ModelBuilder(FitResult fit, string[] featureNames, SalrOptions options, Workers workers)
    {
        _fit = fit;
        _featureNames = featureNames;
        _options = options;
        _workers = workers;
        _leafPoints = Array.ConvertAll(fit.Leaves, leaf => fit.Space.Points.Subset(leaf.Rows));
        _hierarchy = new Hierarchy(Group.OfLeaves(Array.ConvertAll(fit.Leaves, leaf => leaf.Moments), _leafPoints), fit.Clusters);
        _groups = PointSet.Labels(fit.Clusters, fit.Leaves.Length);
        _shape = new TreeShape(_hierarchy.Parents);
    }

    /// <summary>The model, but for its rows' counts and its warnings.</summary>
    public ModelState Build() => new(
        _featureNames,
        _fit.Space.Map,
        Tails.For(_fit.Space.Map.Dimensions),
        LogCeiling(),
        [.. _shape.Leaves().Select(Leaf)],
        Cuts: Cuts(),
        Nodes: Nodes(),
        Options: ChosenOptions(),
        SkippedRows: 0,
        Warnings: []);

    private LeafState Leaf(int node)
    {
        int leaf = _hierarchy.LeavesOf(node)[0];
        return new LeafState(node, _groups[leaf], [_fit.Leaves[leaf].Component], _fit.Leaves[leaf].Seeds);
    }

    /// <summary>
    /// The highest density of any cluster at any leaf's mean. Leaves flatten a peak, so that of the largest cluster as one
    /// component counts too.
    /// </summary>
    private float LogCeiling()
    {
        Component[] components = Array.ConvertAll(_fit.Leaves, leaf => leaf.Component);
        ComponentBank.Probe probe = new ComponentBank(components, Tails.For(_fit.Space.Map.Dimensions), _groups).CreateProbe();
        var logs = new float[components.Length];
        float ofLeaves = components.Max(component =>
        {
            probe.MoveTo(component.Mean);
            probe.WriteLogsInGroups(logs);
            return logs[probe.Best];
        });
        Moments largest = _fit.Clusters
            .Select(leaves => Moments.Join(leaves.Select(leaf => _fit.Leaves[leaf].Moments)))
            .MaxBy(whole => whole.Weight)!;
        return Math.Max(ofLeaves, new Shrinkage([largest]).Fit(largest).LogPeak);
    }

    private CutState Cuts()
    {
        if (_options.NumberOfClusters > _fit.Leaves.Length)
        {
            throw new InvalidDataException(
                $"The table cannot hold {_options.NumberOfClusters} clusters: its rows divide into {_fit.Leaves.Length} at most "
                + "with these settings. Ask for that many or fewer.");
        }

        var cuts = new CutState(0, _hierarchy.NaturalClusters, _hierarchy.FinestClusters);
        return cuts with { Chosen = _options.NumberOfClusters ?? cuts.At(_options.Resolution) };
    }

    private NodeState[] Nodes()
    {
        int[][] leaves = [.. Enumerable.Range(1, _shape.Count).Select(_hierarchy.LeavesOf)];
        int[][] members = Array.ConvertAll(_fit.Leaves, leaf => leaf.Rows);
        int[] leafOfRow = PointSet.Labels(members, _fit.Space.Points.Count);
        double[][] matches = Stability.Matches(_fit.Space.Points, members, leaves, _options.Seed ?? 0, _workers);
        MarkerLevels[] levels = _workers.Map(_fit.Leaves.Length, leaf => Levels(_fit.Leaves[leaf]));
        Moments[] ofMembers = _workers.Map(members.Length, leaf => Moments.Of(_leafPoints[leaf]));
        string[] names = NodeNames.Of(
            _shape,
            _shape.Gather(node => levels[_hierarchy.LeavesOf(node)[0]], (first, second) => first.Join(second)),
            Array.ConvertAll(_fit.Space.Map.Scales, scale => _featureNames[scale.Column]));
        return _workers.Map(_shape.Count, i => new NodeState(
            _shape.Parent(i + 1),
            Center(leaves[i], ofMembers),
            (leaves[i] is [int only] ? _fit.Leaves[only].Votes : null)
                ?? Support.Of(_fit.Search.Trials, leafOfRow, leaves[i], matches[i]),
            Math.Round(matches[i].Average(), 3),
            names[i]));
    }

    /// <summary>A leaf's centre is that of the rows that it wins, so it is weighed by those, and not by its component.</summary>
    private double[] Center(int[] leaves, Moments[] ofMembers) => leaves is [int only]
        ? _fit.Leaves[only].Center
        : Lifting.Peak(
            Array.ConvertAll(leaves, leaf => ofMembers[leaf]), Array.ConvertAll(leaves, leaf => _fit.Leaves[leaf].Center));

    /// <summary>A leaf's standard scores in the input's columns, which a wide table's working space has blended.</summary>
    private MarkerLevels Levels(FittedLeaf leaf)
    {
        RowSample rows = _fit.Space.Sample.Subset(leaf.Rows);
        double weight = rows.Weights.Sum();
        float[] shares = Array.ConvertAll(rows.Weights, own => (float)(own / weight));
        float[][] scores = rows.Scores(_fit.Space.Map.Scales, expected: false);
        var levels = new MarkerLevels(leaf.Moments.Weight, new double[scores.Length], new double[scores.Length]);
        for (int marker = 0; marker < scores.Length; marker++)
        {
            Span<float> own = scores[marker].AsSpan(0, rows.Count);
            levels.Means[marker] = TensorPrimitives.Dot<float>(own, shares);
            TensorPrimitives.Subtract(own, (float)levels.Means[marker], own);
            TensorPrimitives.Multiply<float>(own, own, own);
            levels.Variances[marker] = TensorPrimitives.Dot<float>(own, shares);
        }

        return levels;
    }

    /// <summary>The options with the first search's choices filled in.</summary>
    private SalrOptions ChosenOptions() => _fit.Search.First is not { } first ? _options : _options with
    {
        AttractiveExtent = Math.Clamp(first.Settling.Extent, 1e-4, 1e4),
        Well = _options.Well with
        {
            KernelWidth = Math.Max(1e-6, first.Settling.KernelWidth),
            DensityFloor = Math.Clamp(first.Settling.Landscape.Floor, 1e-15, 1),
        },
    };
}
