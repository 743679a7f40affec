using Salr.ML.Models;

namespace Salr.ML;

/// <summary>
/// The populations of a table at every depth. Each row belongs to one leaf, and a model's clusters are one cut across the tree.
/// It is immutable, and safe to share between threads.
/// </summary>
public sealed class SalrTree
{
    internal SalrTree(ModelState state, TreeShape shape, int[] cut)
    {
        Dictionary<int, long> leafRows = state.Leaves.ToDictionary(leaf => leaf.Node, leaf => leaf.Rows);
        long[] rows = shape.Gather(leaf => leafRows[leaf], (first, second) => first + second);
        int[] clusters = [.. cut.OrderByDescending(node => rows[node - 1])];
        var nodes = new SalrNode[shape.Count];
        for (int id = 1; id <= nodes.Length; id++)
        {
            uint label = (uint)(Array.IndexOf(clusters, id) + 1);
            SalrNode? parent = id == 1 ? null : nodes[shape.Parent(id) - 1];
            nodes[id - 1] = new SalrNode(id, state.Nodes[id - 1], parent, rows[id - 1], label > 0 ? label : null);
        }

        Nodes = nodes.AsReadOnly();
        Leaves = Array.ConvertAll(state.Leaves, leaf => nodes[leaf.Node - 1]).AsReadOnly();
    }

    /// <summary>The node that holds every row.</summary>
    public SalrNode Root => Nodes[0];

    /// <summary>Every node, in the order of their numbers, so each comes after its parent.</summary>
    public IReadOnlyList<SalrNode> Nodes { get; }

    /// <summary>The nodes with no children, from left to right: the leaves of any node are adjacent.</summary>
    public IReadOnlyList<SalrNode> Leaves { get; }

    /// <summary>The node with a given <see cref="SalrNode.Id"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The tree has no such node.</exception>
    public SalrNode this[int id]
    {
        get
        {
            Guard.InRange(id, 1, Nodes.Count, "The node's number");
            return Nodes[id - 1];
        }
    }
}
