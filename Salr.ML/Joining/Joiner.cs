using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>
/// Joins leaves into clusters. The nearest two groups are joined unless a valley parts them, until no two can be.
/// </summary>
internal sealed class Joiner
{
    /// <summary>How many of its nearest groups each is tried against.</summary>
    private const int Neighbours = 8;

    /// <summary>
    /// Where a table holds several populations, a small group is likely to be one more, and is given some credit.
    /// </summary>
    private const double MostGroupsAmongSeveral = 6;

    private readonly PriorityQueue<GroupPair, double> _pairs = new();
    private readonly HashSet<(Group, Group)> _offered = [];
    private readonly List<Group> _groups;

    private Joiner(IEnumerable<Group> groups)
    {
        _groups = [.. groups];
        _groups.ForEach(Offer);
    }

    /// <summary>The clusters of a mixture's leaves: joined from the bottom up, and then checked from the top down.</summary>
    public static List<Group> JoinLeaves(Group[] leaves, Evidence evidence, CancellationToken cancellation)
    {
        Evidence lenient = evidence with { MostGroups = MostGroupsAmongSeveral };
        List<Group> joined = Join(leaves, lenient, cancellation);
        List<Group> parted = [.. joined.SelectMany(cluster => Bisection.Divide(cluster, leaves, lenient))];
        List<Group> clusters = parted.Count == joined.Count ? joined : Join(parted, lenient, cancellation);

        // As in Fisher's protected tests, no valley counts unless one stands up to all the tries that chance has had.
        return Join(clusters, evidence, cancellation) is [Group all] ? [all] : clusters;
    }

    /// <summary>The groups that valleys part.</summary>
    public static List<Group> Join(IEnumerable<Group> groups, Evidence evidence, CancellationToken cancellation)
    {
        var joiner = new Joiner(groups);
        while (joiner._pairs.TryDequeue(out GroupPair? pair, out _))
        {
            cancellation.ThrowIfCancellationRequested();
            if (joiner._groups.Contains(pair.Heavy) && joiner._groups.Contains(pair.Light) && !pair.AreApart(evidence))
            {
                joiner.Unite(pair.Heavy, pair.Light);
            }
        }

        return joiner._groups;
    }

    private void Unite(Group first, Group second)
    {
        _groups.Remove(first);
        _groups.Remove(second);
        _groups.Add(first.Join(second));
        Offer(_groups[^1]);
    }

    private void Offer(Group group)
    {
        IEnumerable<Group> others = _groups.Where(other => other != group);
        foreach (Group other in others.OrderBy(other => Contrast.SquaredInColumns(group.Shape, other.Shape)).Take(Neighbours))
        {
            if (!_offered.Contains((other, group)))
            {
                _offered.Add((group, other));
                var pair = new GroupPair(group, other);
                _pairs.Enqueue(pair, pair.Separation);
            }
        }
    }
}
