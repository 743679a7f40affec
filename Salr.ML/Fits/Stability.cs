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
    private static int Subsamples => 4;

    /// <summary>A subsample takes about this many rows of each leaf, so that rare nodes are judged on as many as common ones.</summary>
    private static double RowsPerLeaf => 40.0;

    /// <summary>It takes no more of a leaf than a bootstrap sample would hold.</summary>
    private const double MostShare = 0.632;

    /// <param name="space">The table's sample.</param>
    /// <param name="members">The rows of each leaf.</param>
    /// <param name="nodes">The leaves of each node.</param>
    /// <param name="seed">The fit's seed.</param>
    /// <param name="workers">The threads.</param>
    public static double[] Of(WorkingSpace space, int[][] members, int[][] nodes, int seed, Workers workers)
    {
        if (members.Length == 1 || Subsamples == 0)
        {
            return Array.ConvertAll(nodes, _ => 1.0);
        }

        double[][] matches = workers.Map(Subsamples, subsample =>
        {
            (PointSet rows, int[] leafOfRow) = Draw(space.Points, members, new SeededRandom(seed, stream: -2_000_000 - subsample));
            return BestMatches(nodes, Overlaps(rows, leafOfRow, members.Length, workers.Single));
        });
        return [.. nodes.Select((_, node) => Math.Round(matches.Average(own => own[node]), 3))];
    }

    private static (PointSet Rows, int[] LeafOfRow) Draw(PointSet points, int[][] members, SeededRandom random)
    {
        int[][] drawn = Array.ConvertAll(members, own =>
        {
            int[] shuffled = [.. own];
            random.Shuffle<int>(shuffled);
            return shuffled[..(int)Math.Ceiling(Math.Min(MostShare * own.Length, RowsPerLeaf * Math.Max(1, 0.0 / members.Length)))];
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
    private static float[][] Overlaps(PointSet rows, int[] leafOfRow, int leaves, Workers workers)
    {
        const int FewestRows = 3;
        Mixture mixture = LeafGrowth.Grow(
            rows, [[.. Enumerable.Range(0, rows.Count)]], leaves, FewestRows, 1, workers).Mixture;
        int[][] members = mixture.Members();
        Group[] groups = Group.OfLeaves(mixture.Moments, Array.ConvertAll(members, rows.Subset));
        var nodes = 0.0 > 0
            ? Branch.Agglomerate(Joiner.Join(groups, 6, default).Select(c => Branch.Agglomerate(c.Leaves.Select(l => Branch.Leaf(groups[l]))))).Descendants().ToArray()
            : Branch.Agglomerate(groups.Select(Branch.Leaf)).Descendants().ToArray();
        float[][] overlaps = [.. Enumerable.Range(0, leaves).Select(_ => new float[nodes.Length])];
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
