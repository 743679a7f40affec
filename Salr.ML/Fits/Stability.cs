using System.Numerics.Tensors;
using Salr.ML.Joining;
using Salr.ML.Mixtures;

namespace Salr.ML.Fits;

/// <summary>
/// How well each node of a tree comes back in other samples of the rows (Hennig, 2007). A tree is grown afresh on each of a few
/// subsamples, and a node scores its mean Jaccard index with the most like node of each.
/// </summary>
internal static class Stability
{
    private const int Subsamples = 4;

    /// <summary>
    /// A subsample takes about this many rows of each leaf, so that rare nodes are judged on as many as common ones.
    /// </summary>
    private const double RowsPerLeaf = 40;

    /// <summary>It takes no more of a leaf than a bootstrap sample would hold.</summary>
    private const double MostShare = 0.632;

    /// <summary>For each node, its best Jaccard index in the tree of each subsample.</summary>
    /// <param name="points">The table's sample.</param>
    /// <param name="members">The rows of each leaf.</param>
    /// <param name="nodes">The leaves of each node.</param>
    /// <param name="randomSeed">The fit's.</param>
    /// <param name="workers">The threads.</param>
    public static double[][] Matches(PointSet points, int[][] members, int[][] nodes, int randomSeed, Workers workers)
    {
        // A new tree starts from no seeds, so it needs some leaves to spare, however few the fit's has.
        int leaves = Math.Max(members.Length, LeafBudget.UsualFewest);
        double[][] matches = workers.Map(Subsamples, subsample =>
        {
            var random = new SeededRandom(randomSeed, stream: -2_000_000 - subsample);
            (PointSet rows, int[] leafOfRow) = Draw(points, members, RowsPerLeaf * leaves / members.Length, random);
            var budget = new LeafBudget(leaves, LeafBudget.UsualFewest, FewestRows: 3, leaves);
            return BestMatches(nodes, Overlaps(rows, leafOfRow, members.Length, budget, workers.Single));
        });
        return [.. nodes.Select((_, node) => Array.ConvertAll(matches, own => own[node]))];
    }

    private static (PointSet Rows, int[] LeafOfRow) Draw(
        PointSet points, int[][] members, double rowsPerLeaf, SeededRandom random)
    {
        int[][] drawn = Array.ConvertAll(members, own =>
        {
            int[] shuffled = [.. own];
            random.Shuffle<int>(shuffled);
            return shuffled[..(int)Math.Ceiling(Math.Min(MostShare * own.Length, rowsPerLeaf))];
        });
        PointSet rows = points.Subset([.. drawn.SelectMany(own => own)]);
        int[] leafOfRow = [.. drawn.SelectMany((own, leaf) => own.Select(_ => leaf))];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.Weights[row] *= (float)members[leafOfRow[row]].Length / drawn[leafOfRow[row]].Length;
        }

        return (rows, leafOfRow);
    }

    /// <summary>Grows a tree on some rows. For each of the fit's leaves, it gives the weight shared with each new node.</summary>
    private static float[][] Overlaps(PointSet rows, int[] leafOfRow, int leaves, LeafBudget budget, Workers workers)
    {
        Mixture mixture = LeafGrowth.Plant(rows, [[.. Enumerable.Range(0, rows.Count)]], budget, workers).Mixture;
        int[][] members = mixture.Members();
        Group[] groups = Group.OfLeaves(mixture.Moments, Array.ConvertAll(members, rows.Subset));
        List<Branch> nodes = Branch.Agglomerate(groups.Select(Branch.Leaf)).Descendants();
        float[][] overlaps = [.. Enumerable.Range(0, leaves).Select(_ => new float[nodes.Count])];
        foreach ((int node, Branch branch) in nodes.Index())
        {
            foreach (int leaf in branch.Group.Leaves)
            {
                foreach (int row in members[leaf])
                {
                    overlaps[leafOfRow[row]][node] += rows.Weights[row];
                }
            }
        }

        return overlaps;
    }

    /// <summary>Each node's highest Jaccard index with any new node. The first new node is the root.</summary>
    private static double[] BestMatches(int[][] nodes, float[][] overlaps)
    {
        float[] Shared(IEnumerable<int> leaves)
        {
            var sum = new float[overlaps[0].Length];
            foreach (int leaf in leaves)
            {
                TensorPrimitives.Add<float>(sum, overlaps[leaf], sum);
            }

            return sum;
        }

        float[] sizes = Shared(Enumerable.Range(0, overlaps.Length));
        return Array.ConvertAll(nodes, leaves =>
        {
            float[] shared = Shared(leaves);
            double best = 0;
            for (int other = 0; other < shared.Length; other++)
            {
                best = Math.Max(best, shared[other] / (shared[0] + sizes[other] - shared[other] + 1e-30));
            }

            return Math.Min(best, 1);
        });
    }
}
