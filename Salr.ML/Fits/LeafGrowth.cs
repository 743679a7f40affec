using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>Grows a mixture with one component for each leaf, from a coarser division of the rows.</summary>
internal static class LeafGrowth
{
    /// <summary>
    /// The share of the common variances added to a leaf of few rows. Without it, a leaf fits just its own rows.
    /// </summary>
    private const double Ridge = 0.5;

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
        int sweeps = pieces.Length > 2 * LeafBudget.UsualFewest ? mostSweeps : Math.Min(1, mostSweeps);
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            mixture.Improve(Mixture.RoundsPerSweep, budget.FewestRows / 3.0);
        }

        return (mixture, Array.ConvertAll(pieces, piece => piece.Group));
    }
}
