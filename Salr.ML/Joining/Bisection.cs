using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>
/// Looks for a valley in a cluster from the top down. Two leaves have too few rows to show a shallow one, so joining from the
/// bottom up can bridge it before there are enough.
/// </summary>
internal static class Bisection
{
    private const int Rounds = 8;

    /// <summary>The cluster itself; or if a valley parts its halves, what each of them divides into.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="leaves">A group for each leaf of the mixture.</param>
    /// <param name="evidence">What it takes to show a valley.</param>
    public static IEnumerable<Group> Divide(Group cluster, Group[] leaves, Evidence evidence)
    {
        Group[] own = Array.ConvertAll(cluster.Leaves, leaf => leaves[leaf]);
        Group[]? halves = FirstHalves(cluster, own)
            .Select(start => Settle(start, own))
            .FirstOrDefault(pair => pair is [Group first, Group second] && new GroupPair(first, second).AreApart(evidence));
        return halves?.SelectMany(half => Divide(half, leaves, evidence)) ?? [cluster];
    }

    /// <summary>
    /// The top of the leaves' tree; and a cut across the longest axis, since that top may only shave off a flank.
    /// </summary>
    private static IEnumerable<Group[]> FirstHalves(Group cluster, Group[] leaves)
    {
        // Two leaves were tried against each other when they were joined.
        if (leaves.Length > 2)
        {
            yield return Array.ConvertAll(Branch.Agglomerate(leaves.Select(Branch.Leaf)).Children, child => child.Group);
            float[] longest = Projection.PrincipalAxes(cluster.Shape)[0];
            yield return Cut(leaves, longest, cluster.Shape.MeanAlong(longest));
        }
    }

    /// <summary>Turns and moves the cut to lie midway between the halves.</summary>
    private static Group[] Settle(Group[] halves, Group[] leaves)
    {
        for (int round = 0; round < Rounds && halves is [Group first, Group second]; round++)
        {
            float[] direction = new Contrast(first.Shape, second.Shape).Direction;
            (Marginal near, Marginal far) = (first.Along(direction), second.Along(direction));
            halves = Cut(leaves, direction, double.Lerp(near.Mean, far.Mean, near.Deviation / (near.Deviation + far.Deviation)));
        }

        return halves;
    }

    private static Group[] Cut(Group[] leaves, float[] direction, double at) =>
        [.. leaves.GroupBy(leaf => leaf.Shape.MeanAlong(direction) > at).Select(Group.Join)];
}
