using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Clustering;

/// <summary>
/// Makes clusters of seeds: a component for each seed, and then, by default, a cluster for each joined group of them.
/// </summary>
internal sealed class ClusterBuilder
{
    /// <summary>
    /// With one cluster a seed, EM gets this long to hand a dense core back the rows that lie nearer to a thin arm's seed.
    /// </summary>
    private const int AnchoredRounds = 15;

    /// <summary>Rounds of EM over all the seeds. More cost time, and let components wander from their seeds.</summary>
    private const int Rounds = 10;

    private const int RoundsAfterDropping = 3;

    private readonly SearchResult _search;
    private readonly SalrOptions _options;
    private readonly Workers _workers;
    private readonly WorkingSpace _space;
    private readonly Mixture _mixture;
    private readonly int[] _order;

    public ClusterBuilder(WorkingSpace space, SearchResult search, SalrOptions options, Workers workers)
    {
        _search = search;
        _options = options;
        _workers = workers;

        // With each seed's rows side by side, a block of rows concerns few components, and EM can pass over the others.
        _order = [.. search.Seeds.SelectMany(seed => seed.Rows)];
        _space = space.Reordered(_order);
        int[] labels = [.. search.Seeds.SelectMany((seed, index) => Enumerable.Repeat(index, seed.Rows.Length))];
        _mixture = Mixture.FromLabels(_space.Points, labels, search.Seeds.Count, workers);
    }

    public ClusterState[] Build() => _options.Search.JoinSeeds ? Joined() : OneForEachSeed();

    private ClusterState[] Joined()
    {
        _mixture.Improve(_mixture.Count > 1 ? Rounds : 0, _space.FewestRows / 2.0);
        while (DropChanceComponents())
        {
            _mixture.Improve(RoundsAfterDropping, _space.FewestRows / 2.0);
        }

        int[] labels = _mixture.Labels();
        int[][] members = PointSet.Members(labels, _mixture.Count);
        int[][] groups = new Joiner(_mixture.Moments, Array.ConvertAll(members, _space.Points.Subset))
            .Join(_options.Resolution, _space.FewestRows, _workers.Cancellation);
        groups = [.. groups.Where(group => group.Any(component => members[component].Length > 0))];
        var clusterOfRow = new int[labels.Length];
        foreach ((int cluster, int[] group) in groups.Index())
        {
            foreach (int row in group.SelectMany(component => members[component]))
            {
                clusterOfRow[_order[row]] = cluster;
            }
        }

        double[] supports = Support.Of(_search.Trials, clusterOfRow, groups.Length);
        return _workers.Map(groups.Length, cluster => new ClusterState(
            [.. groups[cluster].Select(component => _mixture.Components[component])],
            Seeds(groups[cluster], members),
            supports[cluster]));
    }

    /// <summary>
    /// Drops each component that is only a few rows picked out of a larger one, so that EM shares them out again.
    /// </summary>
    private bool DropChanceComponents()
    {
        var shrinkage = new Shrinkage(_mixture.Moments);
        Moments[] shapes = Array.ConvertAll(_mixture.Moments, shrinkage.Apply);
        var kept = new List<int>();
        foreach ((int component, Moments shape) in shapes.Index().OrderByDescending(item => item.Item.Rows))
        {
            bool isFew = Contrast.AreFew(shape.Rows, shape.Dimensions);
            if (!isFew || !kept.Exists(larger => new Contrast(shapes[larger], shape).CouldBeChance(shape.Rows)))
            {
                kept.Add(component);
            }
        }

        _mixture.Reset(kept.Order().Select(component => (_mixture.Seeds[component], _mixture.Moments[component])));
        return kept.Count < shapes.Length;
    }

    /// <summary>
    /// A cluster's seeds in the input's units. The densest, once it has slid to the cluster's peak, comes first.
    /// </summary>
    private double[][] Seeds(int[] group, int[][] members)
    {
        int[] components = [.. group.Where(component => members[component].Length > 0)
            .OrderByDescending(component => _mixture.Components[component].LogPeak)];
        return [
            Lifting.Peak(_space, [.. components.SelectMany(component => members[component])], PlaceOf(components[0])),
            .. components.Skip(1).Select(component => Lifting.Near(_space, members[component], PlaceOf(component)))];
    }

    private ClusterState[] OneForEachSeed()
    {
        // The seeds are the result, so EM stops before it would take one from its own component.
        for (int round = 0; round < AnchoredRounds && _mixture.Count > 1; round++)
        {
            (int, Moments)[] before = [.. _mixture.Seeds.Zip(_mixture.Moments)];
            int heldBefore = SeedsHeld();
            _mixture.Improve(1, 0);
            if (SeedsHeld() < heldBefore)
            {
                _mixture.Reset(before);
                break;
            }
        }

        return [.. _mixture.Seeds.Select((seed, component) =>
            new ClusterState(
                [_mixture.Components[component]],
                [Lifting.Exactly(_space, PlaceOf(component))],
                _search.Seeds[seed].Votes))];
    }

    private int SeedsHeld()
    {
        var seeds = new PointSet(_space.Points.Dimensions, _mixture.Count);
        for (int component = 0; component < seeds.Count; component++)
        {
            for (int axis = 0; axis < seeds.Dimensions; axis++)
            {
                seeds.Axes[axis][component] = PlaceOf(component)[axis];
            }
        }

        return _mixture.Over(seeds, _workers.Single).Labels().Where((label, component) => label == component).Count();
    }

    private float[] PlaceOf(int component) => _search.Seeds[_mixture.Seeds[component]].Place;
}
