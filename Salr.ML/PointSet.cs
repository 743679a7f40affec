using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML;

/// <summary>Weighted points, stored one axis after another and padded with weightless zeros to whole vectors.</summary>
internal sealed class PointSet
{
    public PointSet(int dimensions, int count)
        : this([.. Enumerable.Range(0, dimensions).Select(_ => new float[Lanes.Pad(count)])], new float[Lanes.Pad(count)], count)
    {
    }

    public PointSet(float[][] axes, float[] weights, int count)
    {
        Axes = axes;
        Weights = weights;
        Count = count;
    }

    public float[][] Axes { get; }

    public float[] Weights { get; }

    public int Count { get; }

    public int Dimensions => Axes.Length;

    public double TotalWeight => TensorPrimitives.Sum<float>(Weights);

    public float[] Point(int index)
    {
        var point = new float[Dimensions];
        for (int axis = 0; axis < point.Length; axis++)
        {
            point[axis] = Axes[axis][index];
        }

        return point;
    }

    /// <summary>All the coordinates, one point after another.</summary>
    public float[] ByPoint()
    {
        var values = new float[Count * Dimensions];
        for (int point = 0, at = 0; point < Count; point++)
        {
            foreach (float[] axis in Axes)
            {
                values[at++] = axis[point];
            }
        }

        return values;
    }

    public PointSet Subset(IReadOnlyList<int> indices)
    {
        int[] chosen = indices as int[] ?? [.. indices];
        return new PointSet(Array.ConvertAll(Axes, axis => Gather(axis, chosen)), Gather(Weights, chosen), chosen.Length);
    }

    /// <summary>Each point's coordinate along a direction.</summary>
    public float[] Along(ReadOnlySpan<float> direction)
    {
        var coordinates = new float[Weights.Length];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            if (direction[axis] != 0)
            {
                TensorPrimitives.MultiplyAddEstimate(Axes[axis], direction[axis], coordinates, coordinates);
            }
        }

        return coordinates;
    }

    /// <summary>The same points in the coordinates of some directions. The weights are shared, not copied.</summary>
    public PointSet Project(float[][] directions) =>
        new(Array.ConvertAll(directions, direction => Along(direction)), Weights, Count);

    /// <summary>
    /// Writes each point's squared distance from a place, from point <paramref name="start"/> on, for whole vectors of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SquaredDistances(ReadOnlySpan<float> place, int start, Span<float> distances)
    {
        distances.Clear();
        Span<Vector<float>> sums = distances.AsVectors();
        for (int axis = 0; axis < Dimensions; axis++)
        {
            ReadOnlySpan<Vector<float>> coordinates = Axes[axis].AsSpan(start, distances.Length).AsVectors();
            var origin = new Vector<float>(place[axis]);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = Lanes.MultiplyAdd(coordinates[i] - origin, coordinates[i] - origin, sums[i]);
            }
        }
    }

    /// <summary>A Gaussian of each point's distance from a place, scaled so that the nearest gets 1.</summary>
    public float[] Nearness(float[] place, double width)
    {
        var nearness = new float[Weights.Length];
        SquaredDistances(place, 0, nearness);
        var least = new Vector<float>(TensorPrimitives.Min<float>(nearness.AsSpan(0, Count)));
        float decay = (float)(-0.5 / ((width * width) + 1e-12));
        foreach (ref Vector<float> lanes in nearness.AsSpan().AsVectors())
        {
            lanes = Lanes.Exp(Vector.MaxNative(lanes - least, default) * decay);
        }

        return nearness;
    }

    /// <summary>For each place, the index of the point nearest to it.</summary>
    public int[] NearestPoints(IEnumerable<float[]> places)
    {
        var distances = new float[Weights.Length];
        return [.. places.Select(place =>
        {
            SquaredDistances(place, 0, distances);
            return TensorPrimitives.IndexOfMin<float>(distances.AsSpan(0, Count));
        })];
    }

    /// <summary>For each point, the index of the place nearest to it.</summary>
    public int[] NearestPlaces(IReadOnlyList<float[]> places)
    {
        var nearest = new int[Count];
        var least = new float[Weights.Length];
        var distances = new float[Weights.Length];
        for (int place = 0; place < places.Count; place++)
        {
            SquaredDistances(places[place], 0, distances);
            for (int point = 0; point < nearest.Length; point++)
            {
                if (place == 0 || distances[point] < least[point])
                {
                    least[point] = distances[point];
                    nearest[point] = place;
                }
            }
        }

        return nearest;
    }

    /// <summary>The indices that carry each label from 0 to <paramref name="count"/> - 1.</summary>
    public static int[][] Members(ReadOnlySpan<int> labels, int count)
    {
        var sizes = new int[count];
        foreach (int label in labels)
        {
            sizes[label]++;
        }

        int[][] members = Array.ConvertAll(sizes, size => new int[size]);
        for (int index = labels.Length - 1; index >= 0; index--)
        {
            members[labels[index]][--sizes[labels[index]]] = index;
        }

        return members;
    }

    /// <summary>The inverse of <see cref="Members"/>: the label of each of <paramref name="count"/> indices.</summary>
    public static int[] Labels(int[][] members, int count)
    {
        var labels = new int[count];
        for (int label = 0; label < members.Length; label++)
        {
            foreach (int index in members[label])
            {
                labels[index] = label;
            }
        }

        return labels;
    }

    private static float[] Gather(float[] values, int[] indices)
    {
        var gathered = new float[Lanes.Pad(indices.Length)];
        for (int i = 0; i < indices.Length; i++)
        {
            gathered[i] = values[indices[i]];
        }

        return gathered;
    }
}
