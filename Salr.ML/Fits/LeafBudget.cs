namespace Salr.ML.Fits;

/// <summary>How many leaves to plant. More part finer populations, and labelling a row takes longer in step.</summary>
/// <param name="Most">The number to stop at.</param>
/// <param name="Fewest">Up to this number, even a plain Gaussian is divided, so that every tree has finer cuts.</param>
/// <param name="FewestRows">The fewest rows of a cluster. A leaf may have somewhat fewer.</param>
/// <param name="Limit">The most for a table that shows more populations than its first leaves can hold.</param>
internal sealed record LeafBudget(int Most, int Fewest, int FewestRows, int Limit)
{
    public const int UsualFewest = 16;

    /// <summary>The most that are tried for a wanted number of clusters: twice the largest, since some win no row.</summary>
    public const int MostOnRequest = 2000;

    private const int UsualMost = 150;

    /// <summary>With fewer on average, the leaves' shapes would be mostly noise.</summary>
    private const int RowsPerLeaf = 15;

    public int FewestInLeaf => (FewestRows + 1) / 2;

    public static LeafBudget Usual(PointSet points, int fewestRows)
    {
        int limit = Math.Clamp(points.Count / RowsPerLeaf, 1, 4 * UsualMost);
        int most = Math.Min(UsualMost, limit);
        return new LeafBudget(most, Math.Min(UsualFewest, most), fewestRows, limit);
    }

    /// <summary>
    /// A larger budget, or null. Where most leaves are clusters by themselves, there may be more populations than leaves.
    /// </summary>
    /// <param name="clusters">The leaves of each cluster that this one gave.</param>
    public LeafBudget? Larger(int[][] clusters) => Most < Limit && 2 * clusters.Count(leaves => leaves.Length == 1) > Most
        ? this with { Most = Math.Min(2 * Most, Limit) }
        : null;
}
