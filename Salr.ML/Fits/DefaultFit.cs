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
        LeafGrowth leaves = Grow(space, parts, budget);
        int[][] clusters = JoinAndDropIdle(space, leaves);
        while (budget.Larger(clusters, options.NumberOfClusters, seeksMore: !KeepsPartsWhole) is { } larger)
        {
            budget = larger;
            leaves = Grow(space, parts, budget);
            clusters = JoinAndDropIdle(space, leaves);
        }

        if (!budget.IsForced)
        {
            clusters = RefitPlainClusters(space, leaves.Mixture, clusters, budget);
        }

        return new FitResult(space, search, Describe(space, search, leaves.Mixture), clusters);
    }

    /// <summary>
    /// The leaves of each cluster afterwards. They stay as they were if too few would be left for the caller's count.
    /// </summary>
    private int[][] RefitPlainClusters(WorkingSpace space, Mixture leaves, int[][] clusters, LeafBudget budget)
    {
        (int[] origins, Moments[] moments) = (leaves.Origins, leaves.Moments);
        PlainClusters.Refit(space.Points, leaves, clusters, budget, workers);
        while (space.DropIdleComponents(leaves, leaves.Origins))
        {
            // The rest are shrunk towards a new common shape, so they are checked again.
        }

        if (leaves.Count < options.NumberOfClusters)
        {
            leaves.Reset(origins, moments);
            return clusters;
        }

        return Array.FindAll(PointSet.Members(leaves.Origins, clusters.Length), own => own.Length > 0);
    }

    private LeafGrowth Grow(WorkingSpace space, int[][] parts, LeafBudget budget)
    {
        var leaves = LeafGrowth.Grow(space.Points, parts, budget, workers);
        while (space.DropIdleComponents(leaves.Mixture))
        {
            leaves.Mixture.Improve(budget.IsForced ? 0 : 1, 0);
        }

        return leaves;
    }

    /// <summary>
    /// The leaves of each cluster. A row goes to a cluster before a leaf, so joining can leave a leaf with no rows.
    /// </summary>
    private int[][] JoinAndDropIdle(WorkingSpace space, LeafGrowth leaves)
    {
        int[][] clusters;
        do
        {
            clusters = Join(space, leaves);
        }
        while (space.DropIdleComponents(leaves.Mixture, PointSet.Labels(clusters, leaves.Mixture.Count)));

        return clusters;
    }

    private int[][] Join(WorkingSpace space, LeafGrowth grown)
    {
        Group[] leaves = Group.OfLeaves(grown.Mixture.Moments, Array.ConvertAll(grown.Mixture.Members(), space.Points.Subset));
        IEnumerable<Group> parts = leaves.GroupBy(leaf => grown.GroupOf(leaf.Leaves[0])).Select(Group.Join);
        var evidence = new Evidence(space.FewestRows, space.Points.Count);
        List<Group> clusters = KeepsPartsWhole
            ? Joiner.Join(parts, evidence, workers.Cancellation)
            : Joiner.JoinLeaves(leaves, evidence, workers.Cancellation);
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
