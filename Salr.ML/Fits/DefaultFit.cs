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
        while (!KeepsPartsWhole && budget.Larger(clusters) is { } larger)
        {
            budget = larger;
            leaves = Grow(space, parts, budget);
            clusters = JoinAndDropIdle(space, leaves);
        }

        clusters = SetLeaves(space, leaves.Mixture, clusters, budget);
        return new FitResult(space, search, Describe(space, search, leaves.Mixture), clusters);
    }

    /// <summary>
    /// The leaves of each cluster, once there are enough for some finer cuts, and for the caller's number if the rows allow.
    /// That number changes only when the steps end, so it changes no tree that is large enough.
    /// </summary>
    private int[][] SetLeaves(WorkingSpace space, Mixture leaves, int[][] clusters, LeafBudget budget)
    {
        var final = new FinalLeaves(space.Points, leaves, clusters, workers);
        void Fill(int count, bool dividesAll)
        {
            // No leaf is cut much smaller than the mean, or a large number would be met with single outliers.
            final.Fill(
                leaves, count, Math.Max(dividesAll ? 1 : budget.FewestInLeaf, space.Points.Count / (4 * count)), dividesAll);
            while (space.DropIdleComponents(leaves, leaves.Origins))
            {
                // The rest are shrunk towards a new common shape, so they are checked again.
            }
        }

        Fill(Math.Max(budget.Fewest, 3 * clusters.Length / 2), dividesAll: false);
        (int[] origins, Moments[] moments) = (leaves.Origins, leaves.Moments);
        int limit = Math.Min(space.Points.Count, LeafBudget.MostOnRequest);
        for (int count = origins.Length; origins.Length < options.NumberOfClusters && count < limit;)
        {
            count = Math.Min(limit, 2 * count);
            Fill(count, dividesAll: true);
            (origins, moments) = leaves.Count > origins.Length ? (leaves.Origins, leaves.Moments) : (origins, moments);
        }

        if (origins != leaves.Origins)
        {
            leaves.Reset(origins, moments);
        }

        return Array.FindAll(PointSet.Members(origins, clusters.Length), own => own.Length > 0);
    }

    private LeafGrowth Grow(WorkingSpace space, int[][] parts, LeafBudget budget)
    {
        var leaves = LeafGrowth.Grow(space.Points, parts, budget, workers);
        while (space.DropIdleComponents(leaves.Mixture))
        {
            leaves.Mixture.Improve(1, 0);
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
