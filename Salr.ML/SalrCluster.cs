using Salr.ML.Models;

namespace Salr.ML;

/// <summary>One cluster of a <see cref="SalrModel"/>. Places are in the input's units, one value for each feature.</summary>
public sealed class SalrCluster
{
    internal SalrCluster(SalrNode node, ModelState state, IEnumerable<LeafState> leaves)
    {
        Node = node;
        Support = state.Nodes[node.Id - 1].Support;

        // The centre stands for the seed that is nearest to it.
        List<double[]> seeds = [.. leaves.SelectMany(leaf => leaf.Seeds)];
        double[]? nearest = seeds.MinBy(seed => state.Map.Scales.Sum(
            scale => Math.Pow(scale.Score(seed[scale.Column]) - scale.Score(node.Center[scale.Column]), 2)));
        Seeds = Array.AsReadOnly([node.Center, .. seeds.Where(seed => seed != nearest).Select(Array.AsReadOnly)]);
    }

    /// <summary>The <c>PredictedLabel</c> of its rows: 1 for the largest cluster, 2 for the next, and so on.</summary>
    public uint Label => Node.Cluster ?? 0;

    /// <summary>Its place in the model's tree.</summary>
    public SalrNode Node { get; }

    /// <inheritdoc cref="SalrNode.Name"/>
    public string Name => Node.Name;

    /// <summary>The peak of its density; under a paper preset, the place where particles settled.</summary>
    public IReadOnlyList<double> Center => Seeds[0];

    /// <summary>Its centre, and then any other places in it where particles settled.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Seeds { get; }

    /// <summary>The number of training rows that it labels, whatever their weights.</summary>
    public long Rows => Node.Rows;

    /// <summary>
    /// The share, from 0 to 1, of the runs that found it, in the search that found it most often. It describes the search;
    /// <see cref="Stability"/> says how far to trust the cluster.
    /// </summary>
    public double Support { get; }

    /// <inheritdoc cref="SalrNode.Stability"/>
    public double Stability => Node.Stability;
}
