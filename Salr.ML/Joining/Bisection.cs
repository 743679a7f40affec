using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>
/// Looks for a valley in a cluster from the top down. Two leaves have too few rows to show a shallow one, so joining from the
/// bottom up can bridge it before there are enough.
/// </summary>
internal static class Bisection
{
    private const int Rounds = 4;

    /// <summary>The cluster itself; or if a valley parts its halves, what each of them divides into.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="leaves">A group for each leaf of the mixture.</param>
    /// <param name="evidence">What it takes to show a valley.</param>
    public static IEnumerable<Group> Divide(Group cluster, Group[] leaves, Evidence evidence) =>
        Halve(Array.ConvertAll(cluster.Leaves, leaf => leaves[leaf])) is [Group first, Group second]
        && new GroupPair(first, second).AreApart(evidence)
            ? Divide(first, leaves, evidence).Concat(Divide(second, leaves, evidence))
            : [cluster];

    /// <summary>
    /// Starts from the top of the leaves' tree, and then turns and moves the cut to lie midway between the halves.
    /// </summary>
    private static Group[] Halve(Group[] leaves)
    {
        // Two leaves were tried against each other when they were joined.
        Group[] halves = leaves.Length < 3
            ? []
            : Array.ConvertAll(Branch.Agglomerate(leaves.Select(Branch.Leaf)).Children, child => child.Group);
        for (int round = 0; round < Rounds && halves is [Group first, Group second]; round++)
        {
            float[] direction = new Contrast(first.Shape, second.Shape).Direction;
            (Marginal near, Marginal far) = (first.Along(direction), second.Along(direction));
            double cut = double.Lerp(near.Mean, far.Mean, near.Deviation / (near.Deviation + far.Deviation));
            halves = [.. leaves.GroupBy(leaf => leaf.Shape.MeanAlong(direction) > cut).Select(Group.Join)];
        }

        return halves;
    }
}
