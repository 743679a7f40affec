using System.Runtime.InteropServices;

namespace Salr.ML.Wells;

/// <summary>The occupied cubes of an unbounded lattice, numbered in the order in which points fall in them.</summary>
internal sealed class Cells
{
    private readonly PointSet _points;

    public Cells(PointSet points, double side)
    {
        _points = points;
        Of = new int[points.Count];
        var numbers = new Dictionary<ulong, int>();
        Span<float> place = stackalloc float[points.Dimensions];
        for (int point = 0; point < Of.Length; point++)
        {
            for (int axis = 0; axis < place.Length; axis++)
            {
                place[axis] = points.Axes[axis][point];
            }

            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(
                numbers,
                Starts.CubicCell(place, side),
                out bool known);
            number = known ? number : numbers.Count - 1;
            Of[point] = number;
        }

        Sizes = new int[numbers.Count];
        Weights = new float[numbers.Count];
        for (int point = 0; point < Of.Length; point++)
        {
            Sizes[Of[point]]++;
            Weights[Of[point]] += points.Weights[point];
        }
    }

    /// <summary>Each point's cell.</summary>
    public int[] Of { get; }

    /// <summary>The number of points in each cell.</summary>
    public int[] Sizes { get; }

    public float[] Weights { get; }

    /// <summary>One point for each cell, at its centroid and with its weight.</summary>
    public PointSet Collapse()
    {
        var centroids = new PointSet(_points.Dimensions, Sizes.Length);
        Weights.CopyTo(centroids.Weights, 0);
        for (int axis = 0; axis < _points.Dimensions; axis++)
        {
            for (int point = 0; point < Of.Length; point++)
            {
                centroids.Axes[axis][Of[point]] += _points.Axes[axis][point] * (_points.Weights[point] / Weights[Of[point]]);
            }
        }

        return centroids;
    }
}
