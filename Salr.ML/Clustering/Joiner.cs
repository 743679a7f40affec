using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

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
        new(components, rows, moments with { Covariance = _shrinkage.Covariance(moments) }, moments);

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
            _pairs.Enqueue(pair, pair.Separation);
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
        if (Math.Min(pair.Heavy.Count, pair.Light.Count) < fewestRows || TensorPrimitives.Norm<float>(pair.Gap) < (1 / resolution) - 1)
        {
            return false;
        }

        if (resolution > 1 && pair.Separation > 5.5 / resolution)
        {
            return true;
        }

        double ratio = Ratio(pair, pair.Direction);
        if (Tune.Get("col", 0) > 0)
        {
            int axis = Enumerable.Range(0, pair.Gap.Length).MaxBy(a => pair.Gap[a] * pair.Gap[a] / (pair.Heavy.Shape.Variance(a) + pair.Light.Shape.Variance(a)));
            var direction = new float[pair.Gap.Length];
            direction[axis] = Math.Sign(pair.Gap[axis]);
            ratio = Math.Min(ratio, Ratio(pair, direction));
        }

        if (Tune.Log)
        {
            Console.WriteLine($"  pair {pair.Heavy.Count}/{pair.Heavy.Components.Length} {pair.Light.Count}/{pair.Light.Components.Length} D {pair.Separation:F2} ratio {ratio:F2}");
        }

        return ratio < Tune.Get("T", 0.9) * Math.Min(1, resolution) || pair.Separation > Tune.Get("D", 99);
    }

    private static double Ratio(Pair pair, float[] direction)
    {
        (double, double) Place(Group group) => (group.Shape.MeanAlong(direction), Math.Sqrt(group.Shape.VarianceAlong(direction)));

        var valley = new Valley(Place(pair.Heavy), Place(pair.Light), pair.Light.Shape.RowWeight);
        foreach (PointSet rows in pair.Heavy.Rows.Concat(pair.Light.Rows))
        {
            valley.Add(rows.Along(direction).AsSpan(0, rows.Count), rows.Weights);
        }

        return valley.Ratio(Tune.Get("z", 1.5), Tune.Get("tilt", 2));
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

    /// <summary>Two groups, and Fisher's discriminant between them.</summary>
    private sealed class Pair
    {
        public Pair(Group heavy, Group light)
        {
            Heavy = heavy;
            Light = light;
            Gap = [.. light.Shape.Mean.Zip(heavy.Shape.Mean, (to, from) => (float)(to - from))];
            var covariance = new double[heavy.Shape.Covariance.Length];
            TensorPrimitives.AddMultiply<double>(heavy.Shape.Covariance, light.Shape.Covariance, 0.5, covariance);
            float[] direction = Gaussian.Of(1, heavy.Shape.Mean, covariance).Solve(Gap);
            Separation = Math.Sqrt(Math.Max(0, TensorPrimitives.Dot<float>(direction, Gap)));
            Direction = SplitDirections.Normalized(direction);
        }

        public Group Heavy { get; }

        public Group Light { get; }

        /// <summary>From the heavier group's mean to the lighter's.</summary>
        public float[] Gap { get; }

        public float[] Direction { get; }

        /// <summary>The distance between the means, in the groups' own standard deviations.</summary>
        public double Separation { get; }
    }
}
