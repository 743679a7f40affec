using Salr.ML.Mixtures;

namespace Salr.ML.Joining;

/// <summary>A node of a tree that is being built from the leaves up.</summary>
/// <param name="Group">Its leaves.</param>
/// <param name="Children">The two branches that it joins, the heavier first; none for a leaf.</param>
/// <param name="Cost">What joining them cost.</param>
internal sealed record Branch(Group Group, Branch[] Children, double Cost)
{
    /// <summary>Ward's rule has 1. At 0, any huddle of outliers would outlast two large populations.</summary>
    private const double SizeExponent = 0.3;

    public static Branch Leaf(Group leaf) => new(leaf, [], 0);

    /// <summary>This branch, and then every branch under it.</summary>
    public List<Branch> Descendants()
    {
        List<Branch> all = [this];
        for (int next = 0; next < all.Count; next++)
        {
            all.AddRange(all[next].Children);
        }

        return all;
    }

    /// <summary>Joins the cheapest pair of branches, again and again, until one is left.</summary>
    public static Branch Agglomerate(IEnumerable<Branch> branches)
    {
        List<Branch?> open = [];
        var pairs = new PriorityQueue<(int, int), double>();
        void Add(Branch branch)
        {
            for (int other = 0; other < open.Count; other++)
            {
                if (open[other] is { } earlier)
                {
                    pairs.Enqueue((other, open.Count), CostOfJoining(earlier.Group.Shape, branch.Group.Shape));
                }
            }

            open.Add(branch);
        }

        foreach (Branch branch in branches)
        {
            Add(branch);
        }

        while (pairs.TryDequeue(out (int First, int Second) pair, out double cost))
        {
            if (open[pair.First] is { } first && open[pair.Second] is { } second)
            {
                open[pair.First] = null;
                open[pair.Second] = null;
                Branch[] children = [.. new[] { first, second }
                    .OrderByDescending(child => child.Group.Count)
                    .ThenBy(child => child.Group.Shape.Mean[0])];
                Add(new Branch(first.Group.Join(second.Group), children, cost));
            }
        }

        return open[^1]!;
    }

    /// <summary>
    /// Ward's rule in the groups' own deviations, with a root of their size in place of the size, so that a small and distinct
    /// population outlasts the halves of a large one.
    /// </summary>
    private static double CostOfJoining(Moments first, Moments second)
    {
        double size = first.Weight * second.Weight / (first.Weight + second.Weight);
        return Contrast.SquaredInColumns(first, second) * Math.Pow(size, SizeExponent);
    }
}
