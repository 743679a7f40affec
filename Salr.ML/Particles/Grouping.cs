using System.Numerics.Tensors;

namespace Salr.ML.Particles;

/// <summary>A centre that several runs agree on, and how many of them found it.</summary>
internal sealed record VotedCenter(float[] Position, int Votes);

/// <summary>Turns settled particles into centres, by single linkage.</summary>
internal static class Grouping
{
    /// <summary>The indices of each group of points that chains of steps under <paramref name="distance"/> join.</summary>
    public static List<List<int>> Link(IReadOnlyList<float[]> points, double distance, DistanceMetric metric) =>
        Link(points.Count, (first, second) => metric.Distance(points[first], points[second]) < distance);

    /// <summary>The same, for any rule of which points are near.</summary>
    public static List<List<int>> Link(int count, Func<int, int, bool> areNear)
    {
        var groups = new List<List<int>>();
        var taken = new bool[count];
        for (int first = 0; first < count; first++)
        {
            if (taken[first])
            {
                continue;
            }

            List<int> group = [first];
            for (int member = 0; member < group.Count; member++)
            {
                for (int other = first + 1; other < count; other++)
                {
                    if (!taken[other] && areNear(group[member], other))
                    {
                        taken[other] = true;
                        group.Add(other);
                    }
                }
            }

            groups.Add(group);
        }

        return groups;
    }

    public static float[][] Centers(IReadOnlyList<float[]> points, double distance, DistanceMetric metric) =>
        [.. Link(points, distance, metric).Select(group => Mean(points, group))];

    public static float[][] Centers(IReadOnlyList<float[]> points, Func<int, int, bool> areNear) =>
        [.. Link(points.Count, areNear).Select(group => Mean(points, group))];

    public static VotedCenter[] Vote(IReadOnlyList<float[][]> centersOfRuns, double distance, DistanceMetric metric)
    {
        float[][] pooled = [.. centersOfRuns.SelectMany(centers => centers)];
        int[] runOf = [.. centersOfRuns.SelectMany((centers, run) => centers.Select(_ => run))];
        return [.. Link(pooled, distance, metric)
            .Select(group => new VotedCenter(Mean(pooled, group), group.DistinctBy(index => runOf[index]).Count()))];
    }

    private static float[] Mean(IReadOnlyList<float[]> points, List<int> group)
    {
        var mean = new float[points[0].Length];
        foreach (int index in group)
        {
            TensorPrimitives.Add(mean, points[index], mean);
        }

        TensorPrimitives.Divide(mean, group.Count, mean);
        return mean;
    }
}
