using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO.Workflows.Labelling;

/// <summary>
/// Each sample's rows in each leaf of a tree. Counts at any cut, and every test of abundance, follow from these alone. Those
/// of two parts of a table add up.
/// </summary>
/// <param name="Samples">The samples.</param>
/// <param name="ByLeaf">For each sample and node number, the rows whose leaf it is; at 0, the rows that got none.</param>
internal sealed record SampleCounts(Sample[] Samples, long[][] ByLeaf)
{
    /// <summary>Adds counts by leaf up into counts by label, from 0 (not labelled).</summary>
    public static long[] ToClusters(long[] byLeaf, SalrModel model)
    {
        long[] byNode = ToNodes(byLeaf, model.Tree);
        return [byLeaf[0], .. model.Clusters.Select(cluster => byNode[cluster.Node.Id])];
    }

    /// <summary>Adds counts by leaf up into the rows under each node, by its number.</summary>
    public static long[] ToNodes(long[] byLeaf, SalrTree tree)
    {
        long[] byNode = [.. byLeaf];

        // Parents come before their children.
        foreach (SalrNode node in tree.Nodes.Skip(1).Reverse())
        {
            byNode[node.Parent!.Id] += byNode[node.Id];
        }

        return byNode;
    }

    /// <summary>Adds up rows of counts that have the same owner.</summary>
    public static long[][] Merge(IEnumerable<(long[]? Counts, int Owner)> parts, int owners, int length)
    {
        long[][] sums = [.. Enumerable.Range(0, owners).Select(_ => new long[length])];
        foreach ((long[]? counts, int owner) in parts)
        {
            if (counts is not null)
            {
                System.Numerics.Tensors.TensorPrimitives.Add<long>(sums[owner], counts, sums[owner]);
            }
        }

        return sums;
    }

    /// <summary>For each sample, its rows with each label of a model at any cut of the tree.</summary>
    public long[][] ByCluster(SalrModel model) => Array.ConvertAll(ByLeaf, counts => ToClusters(counts, model));

    /// <summary>The rows of all the samples under each node, by its number.</summary>
    public long[] ByNode(SalrTree tree) =>
        ToNodes(Merge(ByLeaf.Select(counts => ((long[]?)counts, 0)), 1, tree.Nodes.Count + 1)[0], tree);
}
