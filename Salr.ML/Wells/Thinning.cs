using System.Numerics.Tensors;

namespace Salr.ML.Wells;

/// <summary>Draws a smaller, reweighted set of points.</summary>
internal static class Thinning
{
    /// <summary>
    /// About <paramref name="target"/> points, taken more sparingly from crowded cells so that rare ones remain.
    /// </summary>
    public static (PointSet Points, int[] Indices) ByCrowding(PointSet points, double side, int target, SeededRandom random)
    {
        if (points.Count <= target)
        {
            return (points, [.. Enumerable.Range(0, points.Count)]);
        }

        var cells = new Cells(points, side);
        float[] crowding = Array.ConvertAll(cells.Sizes, size => 1 / MathF.Sqrt(size));
        var importance = new float[points.Count];
        for (int point = 0; point < importance.Length; point++)
        {
            importance[point] = crowding[cells.Of[point]];
        }

        return Draw(points, importance, target, random);
    }

    /// <summary>
    /// About <paramref name="target"/> points, each kept with a chance in proportion to its importance, up to 1.
    /// </summary>
    public static (PointSet Points, int[] Indices) Draw(PointSet points, float[] importance, int target, SeededRandom random)
    {
        float[] chances = Chances(importance, target);
        var kept = new List<int>();

        // A running total spreads the draws evenly, which leaves less noise than a coin for each point.
        double owed = random.NextDouble();
        for (int point = 0; point < chances.Length; point++)
        {
            owed += chances[point];
            if (owed >= 1)
            {
                owed--;
                kept.Add(point);
            }
        }

        PointSet thinned = points.Subset(kept);
        for (int i = 0; i < kept.Count; i++)
        {
            thinned.Weights[i] /= chances[kept[i]];
        }

        return (thinned, [.. kept]);
    }

    private static float[] Chances(float[] importance, int target)
    {
        float[] chances = [.. importance];
        for (int round = 0; round < 6; round++)
        {
            TensorPrimitives.Multiply(chances, target / TensorPrimitives.Sum<float>(chances), chances);
            TensorPrimitives.Min(chances, 1f, chances);
        }

        return chances;
    }
}
