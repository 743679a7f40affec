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
    public FitResult Run(TableSummary summary)
    {
        var space = WorkingSpace.Smoothed(summary, options, workers);
        SearchResult search = SeedSearch.Run(summary, space, options, null, workers, report);
        report(FitStages.Shaping, 0);
        int[][] parts = [.. search.Parts.Select(part => part.Rows)];
        int budget = LeafGrowth.Budget(space.Points, search.Parts.Count);
        (Mixture mixture, int[] partOfLeaf) = Grow(space, parts, budget, space.FewestRows);
        mixture = mixture.Copy();
        if (mixture.Count < options.NumberOfClusters)
        {
            // EM starves some leaves, so twice as many are planted as are needed, however few rows each then has.
            (mixture, partOfLeaf) = Grow(space, parts, 2 * options.NumberOfClusters.Value, fewestRows: 1);
        }

        List<Group> clusters = Join(space, mixture, partOfLeaf);

        // Where valleys part most of the leaves, there may be more populations than leaves.
        for (; clusters.Count > 0.6 * budget && budget < Math.Min(LeafGrowth.MostLeaves, space.Points.Count / 25) && options.Search.Levels > 1;)
        {
            budget = Math.Min(2 * budget, LeafGrowth.MostLeaves);
            (mixture, partOfLeaf) = Grow(space, mixture.Members(), budget, space.FewestRows);
            clusters = Join(space, mixture, partOfLeaf);
        }

        while (space.DropIdleComponents(mixture, PointSet.Labels([.. clusters.Select(group => group.Leaves)], mixture.Count)))
        {
            clusters = Join(space, mixture, partOfLeaf);
        }

        int[][] members = mixture.Members();
        return new FitResult(space, search, Leaves(space, search, mixture, members), [.. clusters.Select(group => group.Leaves)]);
    }

    private (Mixture Mixture, int[] PartOfLeaf) Grow(WorkingSpace space, int[][] parts, int budget, int fewestRows)
    {
        (Mixture mixture, int[] partOfStart) = LeafGrowth.Grow(
            space.Points, parts, budget, fewestRows, 2, workers);
        while (space.DropIdleComponents(mixture))
        {
            mixture.Improve(1, 0);
        }

        return (mixture, partOfStart);
    }

    private List<Group> Join(WorkingSpace space, Mixture mixture, int[] partOfLeaf)
    {
        Group[] leaves = Group.OfLeaves(mixture.Moments, Array.ConvertAll(mixture.Members(), space.Points.Subset));
        return Joiner.Join(FirstGroups(leaves, Array.ConvertAll(mixture.Origins, start => partOfLeaf[start])), space.FewestRows, workers.Cancellation);
    }

    /// <summary>At one level the caller has set the scale, so no seed's part is divided among clusters.</summary>
    private IEnumerable<Group> FirstGroups(Group[] leaves, int[] partOfLeaf) => options.Search.Levels > 1
        ? leaves
        : leaves.GroupBy(leaf => partOfLeaf[leaf.Leaves[0]]).Select(own => own.Aggregate((first, next) => first.Join(next)));

    private FittedLeaf[] Leaves(WorkingSpace space, SearchResult search, Mixture mixture, int[][] members)
    {
        int[] leafOfRow = PointSet.Labels(members, space.Points.Count);
        ILookup<int, double[]> seeds = search.Parts
            .Zip(space.Points.NearestPoints(search.Parts.Select(part => part.Seed)))
            .ToLookup(seed => leafOfRow[seed.Second], seed => Lifting.Near(space, members[leafOfRow[seed.Second]], seed.First.Seed));
        return workers.Map(mixture.Count, leaf => new FittedLeaf(
            mixture.Components[leaf],
            mixture.Moments[leaf],
            members[leaf],
            space.Sample.Subset(members[leaf]).Mean(),
            [.. seeds[leaf]]));
    }
}
