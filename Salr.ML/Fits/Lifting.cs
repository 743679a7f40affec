using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Rows;

namespace Salr.ML.Fits;

/// <summary>
/// Takes a seed back to the input's columns and units. Particles move in a few directions only, so the seed's other
/// coordinates come from the rows around it.
/// </summary>
internal static class Lifting
{
    private const int SlideSteps = 8;

    /// <summary>
    /// The peak of some leaves' smoothed density, by mean shift from the heaviest. The kernel is twice as wide as they are
    /// together, or it would see where they were cut.
    /// </summary>
    /// <param name="leaves">The leaves, in the working space.</param>
    /// <param name="centers">Their centres in the input's units.</param>
    public static double[] Peak(Moments[] leaves, double[][] centers)
    {
        Moments whole = Moments.Join(leaves);
        double variance = (4 * Enumerable.Range(0, whole.Dimensions).Max(whole.Variance)) + 1e-12;
        double[] place = leaves.MaxBy(leaf => leaf.Weight)!.Mean;
        double[][] means = Array.ConvertAll(leaves, leaf => leaf.Mean);
        double[] pulls = [];
        for (int step = 0; step < SlideSteps; step++)
        {
            pulls = Array.ConvertAll(
                leaves, leaf =>
                    leaf.Weight * Math.Exp(-Math.Pow(TensorPrimitives.Distance<double>(leaf.Mean, place), 2) / (2 * variance)));
            place = new RowSample(means, pulls).Mean();
        }

        return new RowSample(centers, pulls).Mean();
    }

    /// <summary>The mean of some rows, weighted by nearness to a place.</summary>
    public static double[] Near(WorkingSpace space, int[] rows, float[] place)
    {
        PointSet points = space.Points.Subset(rows);
        return space.Sample.Mean(rows, points.Nearness(place, Moments.Of(points).Spread / 2));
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
