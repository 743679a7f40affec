using Salr.ML.IO;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.Plots.Explorer;

/// <summary>
/// Tests every node's abundance beforehand, since the page may be cut anywhere. It adjusts the p values itself.
/// </summary>
internal static class NodeTests
{
    /// <summary>Past this many nodes times groups, only the model's own clusters are tested, to spare time and size.</summary>
    private const int MostTests = 20_000;

    /// <summary>For each node in turn, a test for each group (null for the control); or null if it was not tested.</summary>
    public static TestData?[]?[] Run(SalrModel model, ExplorerSource source, string[] groups, Workers workers)
    {
        SalrTree tree = model.Tree;
        if (source.Control is not { } control)
        {
            return new TestData?[]?[tree.Nodes.Count];
        }

        bool testsAll = (long)tree.Nodes.Count * groups.Length <= MostTests;
        long[][] byNode = Array.ConvertAll(source.Counts.ByLeaf, counts => SampleCounts.ToNodes(counts, tree));
        return workers.Map(tree.Nodes.Count, index => testsAll || tree.Nodes[index].Cluster is not null ? Test(index + 1) : null);

        TestData?[] Test(int node)
        {
            long[][] ownAndRest = Array.ConvertAll(byNode, rows => new[] { 0, rows[node], rows[tree.Root.Id] - rows[node] });
            Dictionary<string, AbundanceChange> changes = new GroupComparison(source.Counts.Samples, ownAndRest, control).Changes
                .Where(change => change.Cluster == 1)
                .ToDictionary(change => change.Group);
            return Array.ConvertAll(
                groups, group => changes.GetValueOrDefault(group) is { } change ? new TestData(change.Log2Fold, change.P) : null);
        }
    }
}
