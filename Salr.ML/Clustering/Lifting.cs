using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Clustering;

/// <summary>
/// Takes a seed back to the input's columns and units. Particles move in a few directions only, so the seed's other
/// coordinates come from the rows around it.
/// </summary>
internal static class Lifting
{
    private const int SlideSteps = 8;

    /// <summary>The mean of some rows, weighted by nearness to a place.</summary>
    public static double[] Near(WorkingSpace space, int[] rows, float[] place)
    {
        PointSet points = space.Points.Subset(rows);
        return space.Sample.Mean(rows, points.Nearness(place, Moments.Of(points).Spread / 2));
    }

    /// <summary>
    /// As <see cref="Near"/>, after the place has slid up the smoothed density of these rows alone. That undoes the push
    /// that a clump of particles gets from its neighbours.
    /// </summary>
    public static double[] Peak(WorkingSpace space, int[] rows, float[] place)
    {
        PointSet points = space.Points.Subset(rows);
        var moments = Moments.Of(points);
        double width = Math.Sqrt(Enumerable.Range(0, points.Dimensions).Max(moments.Variance));
        for (int step = 0; step < SlideSteps; step++)
        {
            float[] pulls = points.Nearness(place, width);
            TensorPrimitives.Multiply<float>(pulls, points.Weights, pulls);
            float total = TensorPrimitives.Sum<float>(pulls);
            place = Array.ConvertAll(points.Axes, axis => TensorPrimitives.Dot<float>(axis, pulls) / total);
        }

        return space.Sample.Mean(rows, points.Nearness(place, width));
    }

    /// <summary>The place itself, where the working space is the table's own columns.</summary>
    public static double[] Exactly(WorkingSpace space, float[] place)
    {
        if (space.Map.Directions is not null)
        {
            int[] all = [.. Enumerable.Range(0, space.Points.Count)];
            return space.Sample.Mean(all, space.Points.Nearness(place, Moments.Of(space.Points).Spread / 4));
        }

        double[] values = [.. space.Sample.Rows[0]];
        foreach ((int axis, ColumnScale scale) in space.Map.Scales.Index())
        {
            values[scale.Column] = scale.Value(place[axis]);
        }

        return values;
    }
}
