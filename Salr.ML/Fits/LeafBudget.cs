namespace Salr.ML.Fits;

/// <summary>How many leaves to plant. More part finer populations, and labelling a row takes longer in step.</summary>
/// <param name="Most">The number to stop at.</param>
/// <param name="Fewest">Up to this number, even a plain Gaussian is divided, so that every tree has finer cuts.</param>
/// <param name="FewestRows">The fewest rows of a cluster. A leaf may have somewhat fewer.</param>
/// <param name="Limit">The most for a table that shows more populations than its first leaves can hold.</param>
internal sealed record LeafBudget(int Most, int Fewest, int FewestRows, int Limit)
{
    public const int UsualFewest = 24;

    private const int UsualMost = 150;

    /// <summary>With fewer on average, the leaves' shapes would be mostly noise.</summary>
    private const int RowsPerLeaf = 25;

    public static LeafBudget Usual(PointSet points, int fewestRows)
    {
        int limit = Math.Clamp(points.Count / RowsPerLeaf, 1, 4 * UsualMost);
        int most = Math.Min(UsualMost, limit);
        return new LeafBudget(most, Math.Min(UsualFewest, most), fewestRows, limit);
    }

    /// <summary>Twice the budget, within the limit.</summary>
    public LeafBudget Doubled() => this with { Most = Math.Min(2 * Most, Limit) };

    /// <summary>
    /// The next budget to try for a wanted number of clusters, or null if there is no hope. EM starves some leaves, so up to
    /// four times as many are planted, however few rows each then has.
    /// </summary>
    public LeafBudget? Reaching(int clusters)
    {
        int planted = 2 * (FewestRows > 1 ? clusters : Fewest);
        return planted > 4 * clusters ? null : new LeafBudget(Math.Max(Most, planted), planted, FewestRows: 1, Limit);
    }
}
