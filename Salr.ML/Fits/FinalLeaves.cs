using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// Sets the number of leaves once the clusters are found, and leaves each cluster's density as it is. A cluster that is a plain
/// Gaussian is refitted as just that: a slice of a Gaussian is not one, so division can run on through it, and its many leaves
/// would make labelling slow and its border ragged.
/// </summary>
internal sealed class FinalLeaves
{
    /// <summary>How far a copy of a component is moved from its mean towards the copy's own rows.</summary>
    private const double Shift = 0.05;

    private readonly PointSet _points;
    private readonly Workers _workers;
    private readonly Source[] _plain;
    private readonly Source[] _others;

    /// <param name="points">The rows.</param>
    /// <param name="mixture">The leaves that were joined.</param>
    /// <param name="clusters">The leaves of each cluster.</param>
    /// <param name="workers">The threads.</param>
    public FinalLeaves(PointSet points, Mixture mixture, int[][] clusters, Workers workers)
    {
        _points = points;
        _workers = workers;
        int[][] members = mixture.Members();
        int[][] rows = Array.ConvertAll(clusters, leaves => (int[])[.. leaves.SelectMany(leaf => members[leaf]).Order()]);
        bool[] isPlain = workers.Map(rows.Length, cluster => Subdivision.IsNormal(points.Subset(rows[cluster])));
        _plain = Gaussians([.. rows.Index().Where(cluster => isPlain[cluster.Index])]);
        _others = [.. clusters.Index()
            .Where(cluster => !isPlain[cluster.Index])
            .SelectMany(cluster => cluster.Item.Select(leaf => new Source(cluster.Index, mixture.Moments[leaf], members[leaf])))];
    }

    /// <summary>
    /// Gives a mixture about so many leaves, or more if the clusters need them. A leaf's origin is its cluster.
    /// </summary>
    /// <param name="mixture">The mixture.</param>
    /// <param name="count">The number of leaves.</param>
    /// <param name="fewestRows">The fewest rows of a new leaf.</param>
    /// <param name="dividesAll">Whether any leaf may be divided to reach the number, or only plain clusters.</param>
    public void Fill(Mixture mixture, int count, int fewestRows, bool dividesAll)
    {
        Source[] whole = dividesAll ? [] : _others;
        Source[] divided = dividesAll ? [.. _plain, .. _others] : _plain;
        List<(int Cluster, Moments Moments)> leaves = [.. whole.Select(leaf => (leaf.Cluster, leaf.Moments))];
        Piece[] pieces = divided.Length == 0
            ? []
            : new Subdivision(_points, Array.ConvertAll(divided, own => own.Rows), fewestRows, _workers)
                .DivideInto(count - whole.Length);
        foreach (IGrouping<int, Piece> own in pieces.GroupBy(piece => piece.Group))
        {
            Source source = divided[own.Key];
            double[][] centers = [.. own.Select(piece => Moments.Of(_points.Subset(piece.Rows)).Mean)];
            leaves.AddRange(Copies(source.Moments, centers).Select(copy => (source.Cluster, copy)));
        }

        mixture.Reset([.. leaves.Select(leaf => leaf.Cluster)], [.. leaves.Select(leaf => leaf.Moments)]);
    }

    /// <summary>A Gaussian for each cluster. EM gives back to each the flank that a neighbour has trimmed.</summary>
    private Source[] Gaussians((int Index, int[] Rows)[] clusters)
    {
        Source[] gaussians = _workers.Map(clusters.Length, i =>
            new Source(clusters[i].Index, Moments.Of(_points.Subset(clusters[i].Rows)), clusters[i].Rows));
        if (gaussians.Length > 1)
        {
            PointSet rows = _points.Subset([.. gaussians.SelectMany(own => own.Rows)]);
            var mixture = new Mixture(rows, Array.ConvertAll(gaussians, own => own.Moments), _workers);
            mixture.Improve(Mixture.RoundsPerSweep, 0);
            foreach ((int origin, Moments improved) in mixture.Origins.Zip(mixture.Moments))
            {
                gaussians[origin] = gaussians[origin] with { Moments = improved };
            }
        }

        return gaussians;
    }

    /// <summary>
    /// Copies of a component, shifted so little that their sum is still that component, and weighted so that each is the densest
    /// where its own centre is the nearest. All rest on as many rows, so shrinkage keeps their shapes equal.
    /// </summary>
    private static IEnumerable<Moments> Copies(Moments whole, double[][] centers)
    {
        Component shape = new Shrinkage([whole]).Fit(whole);
        double[] weights = Array.ConvertAll(centers, center =>
        {
            float[] offset = [.. center.Zip(whole.Mean, (own, mean) => (float)(own - mean))];
            return Math.Exp(-Shift * (1 - Shift) * Math.Min(TensorPrimitives.Dot<float>(offset, shape.Solve(offset)), 1e3) / 2);
        });
        double total = weights.Sum();
        return centers.Zip(weights, (center, weight) => new Moments(
            whole.Weight * weight / total,
            whole.SquaredWeight * centers.Length * Math.Pow(weight / total, 2),
            [.. whole.Mean.Zip(center, (mean, own) => double.Lerp(mean, own, Shift))],
            whole.Covariance));
    }

    /// <summary>A component that may be divided, and its rows.</summary>
    private sealed record Source(int Cluster, Moments Moments, int[] Rows);
}
