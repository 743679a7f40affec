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
        while (_pairs.TryDequeue(out GroupPair? pair, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (_groups.Contains(pair.Heavy) && _groups.Contains(pair.Light) && !pair.AreApart(resolution, fewestRows))
            {
                _groups.RemoveAll(group => group == pair.Heavy || group == pair.Light);
                _groups.Add(pair.Heavy.Join(pair.Light));
                Offer(_groups[^1]);
            }
        }

        return [.. _groups.Select(group => group.Components)];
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
