using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>
/// The tree over some clusters and down to their leaves, numbered in the order in which finer cuts reach its nodes.
/// </summary>
internal sealed class Hierarchy
{
    /// <summary>
    /// A cut through two overlapping Gaussians trims the flank of each, which skews it by up to about this much.
    /// </summary>
    private const double NegentropyOfCutSide = 0.03;

    private readonly List<Branch> _nodes;
    private readonly List<int> _parents = [0];
    private readonly HashSet<int> _divided = [];

    /// <param name="leaves">A group for each leaf.</param>
    /// <param name="clusters">The leaves of each cluster. One cut of the tree gives exactly these.</param>
    public Hierarchy(Group[] leaves, IEnumerable<int[]> clusters)
    {
        Branch[] tops = [.. clusters.Select(cluster => Branch.Agglomerate(cluster.Select(leaf => Branch.Leaf(leaves[leaf]))))];
        bool IsWholeCluster(Branch branch) => tops.Contains(branch, ReferenceEqualityComparer.Instance);

        _nodes = [Branch.Agglomerate(tops)];
        NaturalClusters = Divide(branch => !IsWholeCluster(branch));
        FinestClusters = Divide(branch => !IsNormal(branch, IsWholeCluster(branch) ? Negentropy.Slight : NegentropyOfCutSide));
        Divide(_ => true);
    }

    /// <summary>The number of clusters that were given.</summary>
    public int NaturalClusters { get; }

    /// <summary>The number of clusters in the finest cut that divides no plain Gaussian.</summary>
    public int FinestClusters { get; }

    /// <summary>The number of each node's parent. Numbers run from 1, and the root's parent is 0.</summary>
    public int[] Parents => [.. _parents];

    /// <summary>The leaves at or under a node.</summary>
    public int[] LeavesOf(int node) => _nodes[node - 1].Group.Leaves;

    /// <summary>Whether a branch's rows are one Gaussian, in the direction that parts its children.</summary>
    private static bool IsNormal(Branch branch, double allowance)
    {
        float[] direction = new Contrast(branch.Children[0].Group.Shape, branch.Children[1].Group.Shape).Direction;
        float[] Concatenated(Func<PointSet, float[]> ofLeaf) => [.. branch.Group.Rows.SelectMany(ofLeaf)];
        double negentropy = Negentropy.Of(Concatenated(rows => rows.Along(direction)), Concatenated(rows => rows.Weights));

        // The direction was chosen on these rows, so chance gives more than it would along a fixed one.
        return negentropy < allowance + ((direction.Length + 5) / branch.Group.Shape.Rows);
    }

    /// <summary>
    /// Divides the tips of the tree that may be divided, the costliest first, and gives the number of tips then.
    /// </summary>
    private int Divide(Func<Branch, bool> mayDivide)
    {
        var tips = new PriorityQueue<int, double>();
        for (int offered = 0; ;)
        {
            for (; offered < _nodes.Count; offered++)
            {
                if (!_divided.Contains(offered) && _nodes[offered].Children.Length > 0 && mayDivide(_nodes[offered]))
                {
                    tips.Enqueue(offered, -_nodes[offered].Cost);
                }
            }

            if (!tips.TryDequeue(out int tip, out _))
            {
                return _divided.Count + 1;
            }

            _divided.Add(tip);
            _nodes.AddRange(_nodes[tip].Children);
            _parents.AddRange([tip + 1, tip + 1]);
        }
    }
}
