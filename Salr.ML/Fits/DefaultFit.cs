using Salr.ML.Joining;
using Salr.ML.Mixtures;
using Salr.ML.Rows;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// The default fit: seek seeds, divide their parts into leaves that are finer than any valley, fit a component to each leaf,
/// and join the leaves that no valley parts. It sees only the table's summary.
/// </summary>
internal sealed class DefaultFit(SalrOptions options, Workers workers, Action<string, double> report) : IFit
{
    /// <summary>At one level the caller has set the scale, so no seed's part is divided among clusters.</summary>
    private bool KeepsPartsWhole => options.Search.Levels == 1;

    public FitResult Run(TableSummary summary)
    {
        var space = WorkingSpace.Smoothed(summary, options, workers);
        SearchResult search = SeedSearch.Run(summary, space, options, null, workers, report);
        report(FitStages.Shaping, 0);
        int[][] parts = [.. search.Parts.Select(part => part.Rows)];
        var budget = LeafBudget.Usual(space.Points, space.FewestRows);
        (Mixture leaves, int[] partOfOrigin) = Grow(space, parts, budget);
        int[][] clusters = JoinAndDropIdle(space, leaves, partOfOrigin);
        while (budget.Larger(clusters, options.NumberOfClusters, seeksMore: !KeepsPartsWhole) is { } larger)
        {
            budget = larger;
            (leaves, partOfOrigin) = Grow(space, parts, budget);
            clusters = JoinAndDropIdle(space, leaves, partOfOrigin);
        }

        return new FitResult(space, search, Describe(space, search, leaves), clusters);
    }

    private (Mixture Leaves, int[] PartOfOrigin) Grow(WorkingSpace space, int[][] parts, LeafBudget budget)
    {
        (Mixture leaves, int[] partOfOrigin) = LeafGrowth.Grow(space.Points, parts, budget, mostSweeps: budget.IsForced ? 0 : 2, workers);
        while (space.DropIdleComponents(leaves))
        {
            leaves.Improve(budget.IsForced ? 0 : 1, 0);
        }

        return (leaves, partOfOrigin);
    }

    /// <summary>
    /// The leaves of each cluster. A row goes to a cluster before a leaf, so joining can leave a leaf with no rows.
    /// </summary>
    private int[][] JoinAndDropIdle(WorkingSpace space, Mixture leaves, int[] partOfOrigin)
    {
        int[][] clusters;
        do
        {
            clusters = Join(space, leaves, partOfOrigin);
        }
        while (space.DropIdleComponents(leaves, PointSet.Labels(clusters, leaves.Count)));

        return clusters;
    }

    private int[][] Join(WorkingSpace space, Mixture mixture, int[] partOfOrigin)
    {
        Group[] leaves = Group.OfLeaves(mixture.Moments, Array.ConvertAll(mixture.Members(), space.Points.Subset));
        IEnumerable<Group> parts = leaves.GroupBy(leaf => partOfOrigin[mixture.Origins[leaf.Leaves[0]]]).Select(Group.Join);
        List<Group> clusters = KeepsPartsWhole
            ? Joiner.Join(parts, space.FewestRows, workers.Cancellation)
            : Joiner.JoinLeaves(leaves, space.FewestRows, workers.Cancellation);
        return [.. clusters.Select(cluster => cluster.Leaves)];
    }

    private FittedLeaf[] Describe(WorkingSpace space, SearchResult search, Mixture mixture)
    {
        int[][] members = mixture.Members();
        int[] leafOfRow = PointSet.Labels(members, space.Points.Count);
        int[] rowOfSeed = space.Points.NearestPoints(search.Parts.Select(part => part.Seed));
        double[][] SeedsIn(int leaf) => [.. search.Parts
            .Where((_, part) => leafOfRow[rowOfSeed[part]] == leaf)
            .Select(part => Lifting.Near(space, members[leaf], part.Seed))];

        return workers.Map(mixture.Count, leaf => new FittedLeaf(
            mixture.Components[leaf],
            mixture.Moments[leaf],
            members[leaf],
            space.Sample.Subset(members[leaf]).Mean(),
            SeedsIn(leaf)));
    }
}
