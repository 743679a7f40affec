using Salr.ML.Joining;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>Grows a mixture with one component for each leaf, from a coarser division of the rows.</summary>
internal static class LeafGrowth
{
    /// <summary>The share of the common variances added to a leaf of few rows. Without it, a leaf fits just its own rows.</summary>
    private const double Ridge = 0.5;

    private const int LeavesTried = 32;

    /// <summary>The mixture, and for each component that it started with, the group that this was cut from.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="groups">The coarser division.</param>
    /// <param name="budget">How many leaves to plant.</param>
    /// <param name="mostSweeps">How often every leaf is tried on every row, each followed by a few rounds of EM.</param>
    /// <param name="workers">The threads.</param>
    public static (Mixture Mixture, int[] GroupOfOrigin) Grow(
        PointSet points, IReadOnlyList<int[]> groups, LeafBudget budget, int mostSweeps, Workers workers)
    {
        var subdivision = new Subdivision(points, groups, (budget.FewestRows + 1) / 2, workers);
        Piece[] pieces = subdivision.Divide(budget.Fewest, budget.Most);
        var mixture = Mixture.OfGroups(points, Array.ConvertAll(pieces, piece => piece.Rows), workers, Ridge);

        // A few leaves settle in one sweep. After that EM only lets the leaf of an arm creep into its core.
        int sweeps = pieces.Length > 2 * LeafBudget.UsualFewest ? mostSweeps : 1;
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            mixture.Improve(Mixture.RoundsPerSweep, budget.FewestRows / 3.0);
        }

        return (mixture, Array.ConvertAll(pieces, piece => piece.Group));
    }

    /// <summary>The share of the leaves that have a valley inside them that is at least half empty, by a sample of them.</summary>
    public static double ShareWithValleys(WorkingSpace space, Mixture leaves, Workers workers)
    {
        int[][] members = leaves.Members();
        int[][] tried = [.. members.Where((rows, leaf) => leaf % ((members.Length / LeavesTried) + 1) == 0 && rows.Length > 0)];
        bool[] holdValleys = workers.Map(tried.Length, leaf =>
        {
            Piece[] pieces = new Subdivision(space.Points, [tried[leaf]], space.FewestRows, workers.Single).Divide(2, 2);
            PointSet[] halves = Array.ConvertAll(pieces, piece => space.Points.Subset(piece.Rows));
            return Group.OfLeaves(Array.ConvertAll(halves, Moments.Of), halves) is [Group first, Group second]
                && new GroupPair(first, second).ValleyRatio() < 0.5;
        });
        return (double)holdValleys.Count(holds => holds) / tried.Length;
    }
}
