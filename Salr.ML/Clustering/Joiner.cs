using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Clustering;

/// <summary>
/// Joins the components of a mixture into clusters. Real populations are skewed, clipped and bent, so one takes several
/// Gaussians. The nearest two groups are joined unless a valley parts them, until no two can be.
/// </summary>
internal sealed class Joiner(Mixture mixture, int[] labels, PointSet points, double resolution, int fewestRows, CancellationToken cancellation)
{
    /// <summary>How many of its nearest groups each is tried against.</summary>
    private const int Neighbours = 8;

    private readonly Shrinkage _shrinkage = new(mixture.Moments);
    private readonly PriorityQueue<Pair, double> _pairs = new();
    private readonly List<Group> _groups = [];

    /// <summary>The components of each cluster.</summary>
    public int[][] Join()
    {
        int[][] members = PointSet.Members(labels, mixture.Count);
        _groups.AddRange(members.Select((rows, component) => CreateGroup([component], [points.Subset(rows)], mixture.Moments[component])));
        foreach (Group group in _groups)
        {
            Offer(group);
        }

        var tried = new HashSet<(Group, Group)>();
        while (_pairs.TryDequeue(out Pair? pair, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!pair.Heavy.IsJoined && !pair.Light.IsJoined && tried.Add((pair.Heavy, pair.Light)) && !AreApart(pair))
            {
                Unite(pair.Heavy, pair.Light);
            }
        }

        return [.. _groups.Select(group => group.Components)];
    }

    private Group CreateGroup(int[] components, PointSet[] rows, Moments moments) =>
        new(components, rows, _shrinkage.Apply(moments), moments);

    private void Unite(Group heavy, Group light)
    {
        heavy.IsJoined = true;
        light.IsJoined = true;
        _groups.RemoveAll(group => group.IsJoined);
        _groups.Add(CreateGroup([.. heavy.Components, .. light.Components], [.. heavy.Rows, .. light.Rows], heavy.Raw.Join(light.Raw)));
        Offer(_groups[^1]);
    }

    private void Offer(Group group)
    {
        IEnumerable<Pair> nearest = _groups.Where(other => other != group)
            .OrderBy(other => RoughSeparation(group.Shape, other.Shape))
            .Take(Neighbours)
            .Select(other => other.Shape.Weight > group.Shape.Weight ? new Pair(other, group) : new Pair(group, other));
        foreach (Pair pair in nearest)
        {
            _pairs.Enqueue(pair, pair.Contrast.Separation + (Tune.Get("j5", 0.4) * Math.Log(pair.Heavy.Shape.Weight / pair.Light.Shape.Weight)));
        }
    }

    /// <summary>The squared separation, ignoring correlations.</summary>
    private static double RoughSeparation(Moments first, Moments second)
    {
        double sum = 0;
        for (int axis = 0; axis < first.Dimensions; axis++)
        {
            double gap = first.Mean[axis] - second.Mean[axis];
            sum += gap * gap / (first.Variance(axis) + second.Variance(axis) + 1e-12);
        }

        return sum;
    }

    private bool AreApart(Pair pair)
    {
        int fewer = Math.Min(pair.Heavy.Count, pair.Light.Count);
        if (fewer < fewestRows || pair.Contrast.CouldBeChance(fewer) || TensorPrimitives.Norm<float>(pair.Contrast.Gap) < (1 / resolution) - 1)
        {
            return false;
        }

        Valley valley = Profile(pair, pair.Contrast.Direction);
        double ratio = valley.Ratio(Tune.Get("z", 0.7), 0);
        foreach (int axis in Enumerable.Range(0, pair.Contrast.Gap.Length).OrderByDescending(a => pair.Contrast.Gap[a] * pair.Contrast.Gap[a] / (pair.Heavy.Shape.Variance(a) + pair.Light.Shape.Variance(a))).Take((int)Tune.Get("col", 1)))
        {
            var direction = new float[pair.Contrast.Gap.Length];
            direction[axis] = Math.Sign(pair.Contrast.Gap[axis]);
            ratio = Math.Min(ratio, Profile(pair, direction).Ratio(Tune.Get("z", 0.7), 0));
        }

        double arm = valley.Ratio(Tune.Get("z", 0.7), Tune.Get("tilt", 2));
        if (Tune.Log)
        {
            Console.WriteLine($"  pair {pair.Heavy.Count}/{pair.Heavy.Components.Length} {pair.Light.Count}/{pair.Light.Components.Length} D {pair.Contrast.Separation:F2} ratio {ratio:F2} arm {arm:F2} w {pair.Light.Shape.Weight / pair.Heavy.Shape.Weight:F3}");
        }

        double balance = pair.Light.Shape.Weight / pair.Heavy.Shape.Weight;
        double rare = Math.Clamp(Math.Log(Tune.Get("j3", 0.25) / balance) / Math.Log(3), 0, 1);
        double cap = (0.85 * rare) + (Tune.Get("j4", 1.4) * (1 - rare));
        double bySeparation = Math.Min(cap * Math.Max(1, resolution), Math.Pow(pair.Contrast.Separation * resolution / Tune.Get("D", 4), Tune.Get("j2", 2.5)));
        double byRarity = rare * Tune.Get("T", 0.8) * Math.Min(1, resolution);
        return ratio < bySeparation || arm < Math.Max(bySeparation, byRarity);
    }

    private static Valley Profile(Pair pair, float[] direction)
    {
        (double, double) Place(Group group) => (group.Shape.MeanAlong(direction), Math.Sqrt(group.Shape.VarianceAlong(direction)));

        var valley = new Valley(Place(pair.Heavy), Place(pair.Light), pair.Light.Shape.RowWeight);
        foreach (PointSet rows in pair.Heavy.Rows.Concat(pair.Light.Rows))
        {
            valley.Add(rows.Along(direction).AsSpan(0, rows.Count), rows.Weights);
        }

        return valley;
    }

    /// <param name="components">The components in the group.</param>
    /// <param name="rows">Each component's rows.</param>
    /// <param name="shape">The group's moments, with a shrunken covariance.</param>
    /// <param name="raw">Its moments as measured.</param>
    private sealed class Group(int[] components, PointSet[] rows, Moments shape, Moments raw)
    {
        public int[] Components => components;

        public PointSet[] Rows => rows;

        public Moments Shape => shape;

        public Moments Raw => raw;

        public int Count { get; } = rows.Sum(own => own.Count);

        public bool IsJoined { get; set; }
    }

    /// <summary>Two groups, and what best tells them apart.</summary>
    private sealed class Pair(Group heavy, Group light)
    {
        public Group Heavy => heavy;

        public Group Light => light;

        public Contrast Contrast { get; } = new(heavy.Shape, light.Shape);
    }
}
