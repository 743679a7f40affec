using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// Refits each cluster that is a plain Gaussian as just that. A slice of a Gaussian is not one, so division can run on through
/// it, and its many leaves would make labelling slow and its border ragged.
/// </summary>
internal static class PlainClusters
{
    /// <summary>How far a leaf's component is moved from its cluster's mean towards its own rows.</summary>
    private const double Shift = 0.05;

    /// <summary>Replaces the plain clusters' leaves with as few as will give the tree some finer cuts.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="mixture">The leaves. The origin of each becomes the number of its cluster.</param>
    /// <param name="clusters">The leaves of each cluster.</param>
    /// <param name="budget">The budget that the leaves were planted by.</param>
    /// <param name="workers">The threads.</param>
    public static void Refit(PointSet points, Mixture mixture, int[][] clusters, LeafBudget budget, Workers workers)
    {
        int[][] members = mixture.Members();
        int[][] rows = Array.ConvertAll(clusters, leaves => (int[])[.. leaves.SelectMany(leaf => members[leaf]).Order()]);
        bool[] isPlain = workers.Map(rows.Length, cluster => Subdivision.IsNormal(points.Subset(rows[cluster])));
        int[] plain = [.. Enumerable.Range(0, rows.Length).Where(cluster => isPlain[cluster])];
        List<(int Cluster, Moments Moments)> all = [.. clusters.Index()
            .Where(cluster => !isPlain[cluster.Index])
            .SelectMany(cluster => cluster.Item.Select(leaf => (cluster.Index, mixture.Moments[leaf])))];
        if (plain.Length > 0)
        {
            int[][] plainRows = Array.ConvertAll(plain, cluster => rows[cluster]);
            Moments[] wholes = Gaussians(points, plainRows, workers);
            int spare = Math.Max(budget.Fewest, 3 * clusters.Length / 2) - all.Count;
            Piece[] pieces = new Subdivision(points, plainRows, budget.FewestInLeaf, workers).Divide(spare, most: 0);
            foreach (IGrouping<int, Piece> own in pieces.GroupBy(piece => piece.Group))
            {
                double[][] centers = [.. own.Select(piece => Moments.Of(points.Subset(piece.Rows)).Mean)];
                all.AddRange(Copies(wholes[own.Key], centers).Select(copy => (plain[own.Key], copy)));
            }
        }

        mixture.Reset([.. all.Select(leaf => leaf.Cluster)], [.. all.Select(leaf => leaf.Moments)]);
    }

    /// <summary>A Gaussian for each group of rows. EM gives back to each the flank that a neighbour has trimmed.</summary>
    private static Moments[] Gaussians(PointSet points, int[][] groups, Workers workers)
    {
        Moments[] gaussians = workers.Map(groups.Length, group => Moments.Of(points.Subset(groups[group])));
        var mixture = new Mixture(points.Subset([.. groups.SelectMany(rows => rows)]), [.. gaussians], workers);
        mixture.Improve(Mixture.RoundsPerSweep, 0);
        foreach ((int origin, Moments improved) in mixture.Origins.Zip(mixture.Moments))
        {
            gaussians[origin] = improved;
        }

        return gaussians;
    }

    /// <summary>
    /// Copies of a Gaussian, shifted so little that their sum is still that Gaussian, and weighted so that each is the densest
    /// where its own centre is the nearest.
    /// </summary>
    private static IEnumerable<Moments> Copies(Moments whole, double[][] centers)
    {
        Component shape = new Shrinkage([whole]).Fit(whole);
        double[] weights = Array.ConvertAll(centers, center =>
        {
            float[] offset = [.. center.Zip(whole.Mean, (own, mean) => (float)(own - mean))];
            return Math.Exp(-Shift * (1 - Shift) * TensorPrimitives.Dot<float>(offset, shape.Solve(offset)) / 2);
        });
        double total = weights.Sum();
        return centers.Zip(weights, (center, weight) => new Moments(
            whole.Weight * weight / total,
            whole.SquaredWeight * weight / total,
            [.. whole.Mean.Zip(center, (mean, own) => double.Lerp(mean, own, Shift))],
            whole.Covariance));
    }
}
