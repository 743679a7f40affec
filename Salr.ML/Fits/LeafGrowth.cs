using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>Grows a mixture with one component for each leaf, from a coarser division of the rows.</summary>
internal static class LeafGrowth
{
    /// <summary>More leaves part finer populations, and labelling a row takes longer in step.</summary>
    public const int UsualLeaves = 150;

    /// <summary>The limit for a table that has more populations, with gaps between them.</summary>
    public const int MostLeaves = 600;

    /// <summary>The number of leaves for some rows. More columns have room for more populations.</summary>
    public static int Budget(PointSet points, int parts) =>
        Math.Clamp(Math.Min(Math.Max(20 * points.Dimensions, (int)(3.0 * parts)), points.Count / 25), 1, UsualLeaves);

    /// <summary>The mixture, and for each component that it started with, the group that this was cut from.</summary>
    public static (Mixture Mixture, int[] GroupOfStart) Grow(
        PointSet points, IReadOnlyList<int[]> groups, int budget, int fewestRows, int sweeps, Workers workers)
    {
        (int Origin, int[] Rows)[] leaves =
            Subdivision.Of(points, groups, budget, (fewestRows + 1) / 2, workers.Cancellation);
        var mixture = Mixture.OfGroups(points, Array.ConvertAll(leaves, leaf => leaf.Rows), workers, 0.5);
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            mixture.Improve(5, fewestRows / 3.0);
        }

        return (mixture, Array.ConvertAll(leaves, leaf => leaf.Origin));
    }
}
