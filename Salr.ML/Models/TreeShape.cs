namespace Salr.ML.Models;

/// <summary>
/// Which node of a tree is whose child. Nodes are numbered from 1, in the order in which finer and finer cuts reach them, so
/// a cut is the tips of the first so many nodes, and cuts nest.
/// </summary>
internal sealed class TreeShape
{
    private readonly int[] _parents;
    private readonly int[][] _children;

    /// <param name="parents">The parent of each node in turn, and 0 for the root.</param>
    public TreeShape(int[] parents)
    {
        _parents = parents;
        _children = Array.ConvertAll(PointSet.Members(parents, parents.Length + 1), own => Array.ConvertAll(own, i => i + 1));
    }

    public int Count => _parents.Length;

    public int Parent(int node) => _parents[node - 1];

    public int[] Children(int node) => _children[node];

    /// <summary>The leaves at or under a node, from left to right.</summary>
    public List<int> Leaves(int node = 1)
    {
        var leaves = new List<int>();
        var open = new Stack<int>([node]);
        while (open.TryPop(out int next))
        {
            if (_children[next].Length == 0)
            {
                leaves.Add(next);
            }

            for (int child = _children[next].Length - 1; child >= 0; child--)
            {
                open.Push(_children[next][child]);
            }
        }

        return leaves;
    }

    /// <summary>The nodes of the cut that has exactly so many clusters, or null if there is none.</summary>
    public int[]? Cut(int clusters)
    {
        int reached = 1;
        int count = 1;
        while (count < clusters && reached < Count)
        {
            int siblings = Children(Parent(reached + 1)).Length;
            reached += siblings;
            count += siblings - 1;
        }

        return count == clusters
            ? [.. Enumerable.Range(1, reached).Where(node => Children(node) is [] || Children(node)[0] > reached)]
            : null;
    }

    /// <summary>A value for each node in turn: a leaf's own, and above the leaves the children's combined.</summary>
    public T[] Gather<T>(Func<int, T> ofLeaf, Func<T, T, T> combine)
    {
        var values = new T[Count];
        for (int node = Count; node >= 1; node--)
        {
            int[] children = Children(node);
            T value = children.Length == 0 ? ofLeaf(node) : values[children[0] - 1];
            for (int child = 1; child < children.Length; child++)
            {
                value = combine(value, values[children[child] - 1]);
            }

            values[node - 1] = value;
        }

        return values;
    }
}
