using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Models;

/// <summary>
/// A model in format version 1. The numbers here were in that version's code and not in its files, so none may change.
/// </summary>
internal sealed record Version1(
    string[] FeatureNames,
    Version1.FeatureMap1 Map,
    Version1.Cluster1[] Clusters,
    SalrOptions Options,
    long SkippedRows,
    string[] Warnings)
{
    private const int MostNormalDimensions = 4;
    private const float Freedom = 10;
    private const double LinearReach = 16;
    private const float CeilingMargin = 1e-3f;

    /// <summary>The same model with a flat tree: a root, and a leaf for each cluster.</summary>
    public ModelState Migrate()
    {
        var map = new FeatureMap(Array.ConvertAll(Map.Scales, scale => scale.Migrate()), Map.Directions);
        int firstLeaf = Clusters.Length == 1 ? 1 : 2;
        float highestPeak = Clusters.SelectMany(cluster => cluster.Components).Max(component => component.LogPeak);
        return new ModelState(
            FeatureNames,
            map,
            new Tails(map.Dimensions, map.Dimensions <= MostNormalDimensions ? float.PositiveInfinity : Freedom),
            highestPeak + (MathF.Log(Clusters.Max(cluster => cluster.Components.Length)) + CeilingMargin),
            [.. Clusters.Select((cluster, i) =>
                new LeafState(firstLeaf + i, i, cluster.Components, cluster.Seeds, cluster.Rows))],
            Nodes(map),
            new CutState(Clusters.Length, Clusters.Length, Clusters.Length),
            Options,
            SkippedRows,
            Warnings);
    }

    private NodeState[] Nodes(FeatureMap map)
    {
        var root = new NodeState(0, Clusters[0].Seeds[0], Clusters.Length == 1 ? Clusters[0].Support : 1, double.NaN, "");
        NodeState[] nodes = Clusters.Length == 1
            ? [root]
            : [root, .. Clusters.Select(cluster => new NodeState(1, cluster.Seeds[0], cluster.Support, double.NaN, ""))];

        // The clusters' spreads in the input's columns were not saved, so the names rest on the centres alone.
        MarkerLevels[] levels = Array.ConvertAll(nodes, node => new MarkerLevels(
            1,
            Array.ConvertAll(map.Scales, scale => (double)scale.Score(node.Center[scale.Column])),
            Array.ConvertAll(map.Scales, _ => 1.0)));
        string[] names = NodeNames.Of(
            new TreeShape(Array.ConvertAll(nodes, node => node.Parent)),
            levels,
            Array.ConvertAll(map.Scales, scale => FeatureNames[scale.Column]));
        return [.. nodes.Zip(names, (node, name) => node with { AutomaticName = name })];
    }

    internal sealed record Cluster1(Component[] Components, double[][] Seeds, double Support, long Rows);

    internal sealed record FeatureMap1(ColumnScale1[] Scales, float[][]? Directions);

    internal sealed record ColumnScale1(
        int Column, double Center, double Unit, double Floor, double FloorDepth, double Ceiling, double CeilingDepth)
    {
        public ColumnScale Migrate() => new(Column, Center, Unit, Floor, FloorDepth, Ceiling, CeilingDepth, LinearReach);
    }
}
