using Salr.ML.Samples;

namespace Salr.ML.Tests;

/// <summary>Sets of points for the tests of the fit's parts.</summary>
internal static class Points
{
    public static Workers OneThread { get; } = Workers.Of(1);

    public static PointSet Of(float[][] rows)
    {
        var points = new PointSet(rows[0].Length, rows.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            points.Weights[row] = 1;
            for (int axis = 0; axis < points.Dimensions; axis++)
            {
                points.Axes[axis][row] = rows[row][axis];
            }
        }

        return points;
    }

    /// <summary>Round clusters of deviation 1 in the plane, at some places along the first axis.</summary>
    public static PointSet Blobs(float[] places, double[] shares, int rows) =>
        Of(Populations.Blobs(Array.ConvertAll(places, place => new[] { place, 0 }), shares).Take(rows, 1).Rows);

    /// <summary>The points between each two cuts across the first axis, and beyond the outer ones.</summary>
    public static int[][] Slices(this PointSet points, params float[] cuts) =>
        PointSet.Members([.. points.Axes[0].Take(points.Count).Select(place => cuts.Count(cut => cut < place))], cuts.Length + 1);
}
