using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Clustering;

/// <summary>
/// Joins the components of a mixture into clusters. Real populations are skewed, clipped and bent, so one takes several
/// components. The nearest two groups are joined unless a valley parts them, until no two can be.
/// </summary>
internal sealed class Joiner
{
    /// <summary>How many of its nearest groups each is tried against.</summary>
    private const int Neighbours = 8;

    /// <summary>At a resolution of a half, clusters within this share of the table's radius of each other are joined.</summary>
    private const double CoarseningRate = 0.8;

    private readonly PriorityQueue<GroupPair, double> _pairs = new();
    private readonly HashSet<(Group, Group)> _offered = [];
    private readonly List<Group> _groups;

    /// <param name="components">The moments of each component.</param>
    /// <param name="rows">The rows of each.</param>
    public Joiner(Moments[] components, PointSet[] rows)
    {
        var shrinkage = new Shrinkage(components);
        _groups = [.. components.Select((moments, component) => new Group([component], [rows[component]], moments, shrinkage))];
        _groups.ForEach(Offer);
    }

    /// <summary>The components of each cluster.</summary>
    public int[][] Join(double resolution, int fewestRows, CancellationToken cancellation)
    {
        double fineness = Math.Sqrt(Math.Max(1, resolution));
        while (_pairs.TryDequeue(out GroupPair? pair, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (_groups.Contains(pair.Heavy) && _groups.Contains(pair.Light) && !pair.AreApart(fineness, fewestRows))
            {
                Unite(pair.Heavy, pair.Light);
                Offer(_groups[^1]);
            }
        }

        Coarsen(CoarseningRate * ((1 / resolution) - 1) * Math.Sqrt(_groups[0].Shape.Dimensions));
        return [.. _groups.Select(group => group.Components)];
    }

    /// <summary>Joins the nearest two clusters, valley or not, while their means are within the given distance.</summary>
    private void Coarsen(double reach)
    {
        while (reach > 0 && _groups.Count > 1)
        {
            (Group first, Group second, double distance) = _groups
                .SelectMany((own, index) => _groups[..index].Select(other => (own, other, Distance: Distance(own, other))))
                .MinBy(pair => pair.Distance);
            if (distance >= reach)
            {
                return;
            }

            Unite(first, second);
        }

        static double Distance(Group first, Group second) =>
            TensorPrimitives.Distance<double>(first.Shape.Mean, second.Shape.Mean);
    }

    private void Unite(Group first, Group second)
    {
        _groups.RemoveAll(group => group == first || group == second);
        _groups.Add(first.Join(second));
    }

    /// <summary>The squared separation, ignoring correlations.</summary>
    private static double RoughSeparation(Moments first, Moments second)
    {
        double sum = 0;
        for (int axis = 0; axis < first.Dimensions; axis++)
        {
            sum += Contrast.SquaredAlong(axis, first, second);
        }

        return sum;
    }

    private void Offer(Group group)
    {
        IEnumerable<Group> others = _groups.Where(other => other != group);
        foreach (Group other in others.OrderBy(other => RoughSeparation(group.Shape, other.Shape)).Take(Neighbours))
        {
            if (!_offered.Contains((other, group)))
            {
                _offered.Add((group, other));
                var pair = new GroupPair(group, other);
                _pairs.Enqueue(pair, pair.Turn);
            }
        }
    }
}
