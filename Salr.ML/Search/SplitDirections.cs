using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>
/// Projection pursuit: picks the few directions in which some points most look like several groups. Principal
/// components alone would follow columns of noise, and hide a rare population.
/// </summary>
internal static class SplitDirections
{
    private const int LeadingComponents = 10;

    /// <summary>Orthonormal directions, the best first.</summary>
    public static float[][] Choose(PointSet points, int count, int fewestRows)
    {
        // Every sampled row counts alike here, which gives the rare rows that the sample favours a say.
        var ones = new float[points.Weights.Length];
        ones.AsSpan(0, points.Count).Fill(1);
        var moments = Moments.Of(new PointSet(points.Axes, ones, points.Count));

        // Where the gains differ by no more than their noise, the wider direction wins.
        double Merit(float[] direction) =>
            SplitGain.Of(points.Along(direction).AsSpan(0, points.Count), fewestRows)
            + (Math.Log(moments.VarianceAlong(direction) + 1e-9) / Math.Sqrt(points.Count));

        IEnumerable<float[]> candidates = Projection.PrincipalAxes(moments).Take(LeadingComponents)
            .Concat(Projection.Columns(points.Dimensions))
            .Concat(TowardsOutliers(points, moments, fewestRows));
        return Projection.Orthonormal(candidates.OrderByDescending(Merit), count);
    }

    /// <summary>The directions that best set off a few of the points that lie furthest out.</summary>
    private static IEnumerable<float[]> TowardsOutliers(PointSet points, Moments moments, int fewestRows)
    {
        Component whole = new Shrinkage([moments]).Fit(moments);
        var logs = new float[points.Count + Tile.Size];
        var tile = new Tile(points.Dimensions);
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            tile.Load(points, start);
            tile.LogDensities(whole, Tails.For(points.Dimensions), logs.AsSpan(start));
        }

        for (int rank = 0; rank < Math.Min(2 * fewestRows, points.Count / 100); rank++)
        {
            int point = TensorPrimitives.IndexOfMin<float>(logs.AsSpan(0, points.Count));
            logs[point] = float.MaxValue;
            if (rank % 4 == 3)
            {
                float[] offset = points.Point(point);
                TensorPrimitives.Subtract<float>(offset, whole.Mean, offset);
                yield return Projection.Normalized(whole.Solve(offset));
            }
        }
    }
}
