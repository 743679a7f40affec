namespace Salr.ML.Models;

/// <summary>The weight of some rows, and the mean and variance of their standard score in each feature.</summary>
internal sealed record MarkerLevels(double Weight, double[] Means, double[] Variances)
{
    public MarkerLevels Join(MarkerLevels other)
    {
        double share = other.Weight / (Weight + other.Weight);
        var joined = new MarkerLevels(Weight + other.Weight, new double[Means.Length], new double[Means.Length]);
        for (int i = 0; i < Means.Length; i++)
        {
            double gap = other.Means[i] - Means[i];
            joined.Means[i] = Means[i] + (share * gap);
            joined.Variances[i] = double.Lerp(Variances[i], other.Variances[i], share) + (share * (1 - share) * gap * gap);
        }

        return joined;
    }

    /// <summary>The squared distance between the means in one feature, in the groups' own deviations.</summary>
    public double Separation(MarkerLevels other, int marker) =>
        2 * Math.Pow(Means[marker] - other.Means[marker], 2) / (Variances[marker] + other.Variances[marker] + 1e-3);
}

/// <summary>
/// Names nodes as cytometrists name gates, such as "CD3+ CD4+ CD45RA-". The last marker is the one that best tells a node from
/// its sibling, and those before it are the ones in which it most stands out from the table. + and - are above and below the
/// table's mean; where both siblings are on one side of that, they are "hi" and "lo".
/// </summary>
internal sealed class NodeNames(TreeShape shape, MarkerLevels[] levels, string[] markers)
{
    public const string Root = "all";

    private const int UsualMarkers = 3;

    /// <summary>A name grows to this many markers to differ from all earlier ones, and after that takes its number.</summary>
    private const int MostMarkers = 5;

    /// <summary>A name for each node in turn. No two are the same.</summary>
    public static string[] Of(TreeShape shape, MarkerLevels[] levels, string[] markers)
    {
        var namer = new NodeNames(shape, levels, markers);
        HashSet<string> taken = [Root];
        return [Root, .. Enumerable.Range(2, shape.Count - 1).Select(node => namer.Candidates(node).First(taken.Add))];
    }

    private IEnumerable<string> Candidates(int node)
    {
        MarkerLevels own = levels[node - 1];
        MarkerLevels sibling = NearestSibling(node);
        int telling = Enumerable.Range(0, markers.Length).MaxBy(marker => own.Separation(sibling, marker));
        string last = markers[telling] + Sign(own.Means[telling], sibling.Means[telling]);

        // A marker stands out if most of the node's rows are on one side of the mean. What a cell has says more than what it
        // lacks.
        string[] context = [.. Enumerable.Range(0, markers.Length)
            .Where(marker => marker != telling && own.Means[marker] * own.Means[marker] > own.Variances[marker])
            .OrderByDescending(marker => own.Means[marker] > 0)
            .ThenByDescending(marker => own.Separation(levels[0], marker))
            .Take(MostMarkers - 1)
            .Select(marker => markers[marker] + Sign(own.Means[marker], -own.Means[marker]))];
        for (int count = UsualMarkers; count <= MostMarkers; count++)
        {
            yield return string.Join(' ', [.. context.Take(count - 1), last]);
        }

        yield return string.Join(' ', [.. context.Take(UsualMarkers - 1), last, $"#{node}"]);
    }

    private MarkerLevels NearestSibling(int node) => shape.Children(shape.Parent(node))
        .Where(other => other != node)
        .Select(other => levels[other - 1])
        .MinBy(other => Enumerable.Range(0, markers.Length).Sum(marker => levels[node - 1].Separation(other, marker)))!;

    private static string Sign(double own, double other) =>
        own > 0 == other > 0 ? (own > other ? "(hi)" : "(lo)") : (own > 0 ? "+" : "-");
}
