using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>
/// Says how much a row deserves a place in the sample, by how remote it is from a few landmark rows. Each halving of the
/// table's outer rows gets an equal part of the sample, which keeps rare populations in it. Thread-safe.
/// </summary>
internal sealed class Rarity
{
    /// <summary>The rarest rows are 2 to this power times as likely to be kept as ordinary ones.</summary>
    private const int Halvings = 8;

    private const int Landmarks = 32;

    /// <summary>The outer share of the rows within which boosting starts.</summary>
    private const double OuterShare = 0.1;

    private readonly float[] _landmarks;
    private readonly float[] _thresholds;

    /// <param name="pilot">The standard scores of a plain sample of the table, in random order.</param>
    public Rarity(PointSet pilot)
    {
        _landmarks = [.. Enumerable.Range(0, Landmarks)
            .SelectMany(landmark => pilot.Point(landmark * (pilot.Count / Landmarks)))];
        var remoteness = new float[pilot.Weights.Length];
        for (int first = 0; first < pilot.Count; first += Vector<float>.Count)
        {
            Remoteness(pilot, first).CopyTo(remoteness, first);
        }

        Array.Sort(remoteness, 0, pilot.Count);
        _thresholds = [.. Enumerable.Range(0, Halvings)
            .Select(halving => remoteness[pilot.Count - 1 - (int)(OuterShare * pilot.Count / (1 << halving))])];
    }

    /// <summary>Writes a factor for each of the first rows: 1 for an ordinary one, and more for a rare one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Boosts(PointSet scores, int count, Span<float> boosts)
    {
        for (int first = 0; first < count; first += Vector<float>.Count)
        {
            Vector<float> remoteness = Remoteness(scores, first);
            Vector<int> boost = Vector<int>.One;
            foreach (float threshold in _thresholds)
            {
                boost += boost & Vector.GreaterThan(remoteness, new Vector<float>(threshold));
            }

            Vector.ConvertToSingle(boost).CopyTo(boosts[first..]);
        }
    }

    /// <summary>
    /// The sum of the squared distances to the three nearest landmarks. With the nearest alone, a landmark that fell in a
    /// rare population would make its rows look ordinary.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<float> Remoteness(PointSet scores, int first)
    {
        float[][] axes = scores.Axes;
        Vector<float> nearest = new(float.MaxValue), second = nearest, third = nearest;
        for (int start = 0; start < _landmarks.Length; start += axes.Length)
        {
            Vector<float> squares = Vector<float>.Zero;
            for (int axis = 0; axis < axes.Length; axis++)
            {
                Vector<float> gap = new Vector<float>(axes[axis], first) - new Vector<float>(_landmarks[start + axis]);
                squares += gap * gap;
            }

            third = Vector.MinNative(third, Vector.MaxNative(second, squares));
            second = Vector.MinNative(second, Vector.MaxNative(nearest, squares));
            nearest = Vector.MinNative(nearest, squares);
        }

        return nearest + second + third;
    }
}
