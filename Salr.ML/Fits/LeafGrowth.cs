using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>A mixture with one component for each leaf, grown from a coarser division of the rows.</summary>
/// <param name="Mixture">The leaves.</param>
/// <param name="GroupOfOrigin">For each component that the mixture started with, the coarser group that it was cut from.</param>
internal sealed record LeafGrowth(Mixture Mixture, int[] GroupOfOrigin)
{
    /// <summary>
    /// The share of the common variances added to a leaf of few rows. Without it, a leaf fits just its own rows.
    /// </summary>
    private const double Ridge = 0.5;

    /// <summary>The share of the budget that is planted first. The rest goes to the leaves that EM leaves mixed.</summary>
    private const double FirstPlanting = 0.85;

    /// <summary>
    /// Plants leaves and lets EM settle them; and if the table needs many, divides those and settles them again.
    /// </summary>
    public static LeafGrowth Grow(PointSet points, IReadOnlyList<int[]> groups, LeafBudget budget, Workers workers)
    {
        LeafGrowth first = Plant(points, groups, budget with { Most = (int)Math.Ceiling(FirstPlanting * budget.Most) }, workers);

        // A few leaves settle at once. More EM would only let the leaf of an arm creep into its core.
        if (first.GroupOfOrigin.Length <= 2 * LeafBudget.UsualFewest)
        {
            return first;
        }

        int[][] members = first.Mixture.Members();
        int[] held = [.. Enumerable.Range(0, members.Length).Where(leaf => members[leaf].Length > 0)];
        LeafGrowth second = Plant(points, Array.ConvertAll(held, leaf => members[leaf]), budget, workers);
        return second with { GroupOfOrigin = Array.ConvertAll(second.GroupOfOrigin, parent => first.GroupOf(held[parent])) };
    }

    /// <summary>Divides the groups into leaves, and runs one sweep of EM.</summary>
    public static LeafGrowth Plant(PointSet points, IReadOnlyList<int[]> groups, LeafBudget budget, Workers workers)
    {
        Piece[] pieces = new Subdivision(points, groups, budget.FewestInLeaf, workers).Divide(budget.Fewest, budget.Most);
        var mixture = Mixture.OfGroups(points, Array.ConvertAll(pieces, piece => piece.Rows), workers, Ridge);
        mixture.Improve(Mixture.RoundsPerSweep, budget.FewestRows / 3.0);
        return new LeafGrowth(mixture, Array.ConvertAll(pieces, piece => piece.Group));
    }

    /// <summary>The coarser group that a leaf was cut from.</summary>
    public int GroupOf(int leaf) => GroupOfOrigin[Mixture.Origins[leaf]];
}
