using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>
/// Says how much a row deserves a place in the sample, by its distance to the nearest of a few landmark rows. Each
/// halving of the table's outer rows gets an equal part of the sample, which keeps rare populations in it. Thread-safe.
/// </summary>
internal sealed class Rarity
{
    /// <summary>The rarest rows are 2 to this power times as likely to be kept as ordinary ones.</summary>
    private const int Halvings = 8;

    private const int Landmarks = 32;

    /// <summary>The outer share of the rows within which boosting starts.</summary>
    private const double OuterShare = 0.1;

    private readonly float[] _landmarks;
    private readonly float[] _cellBoosts;
    private readonly int[] _thresholds;

    /// <param name="pilot">The standard scores of a plain sample of the table, in random order.</param>
    public Rarity(PointSet pilot)
    {
        _landmarks = [.. Enumerable.Range(0, Landmarks).SelectMany(landmark => pilot.Point(landmark * (pilot.Count / Landmarks)))];
        var nearest = new int[pilot.Weights.Length];
        for (int first = 0; first < pilot.Count; first += Vector<float>.Count)
        {
            Nearest(pilot, first).CopyTo(nearest, first);
        }

        var members = new int[Landmarks];
        Array.ForEach(nearest, bits => members[bits & (Landmarks - 1)]++);
        Array.Sort(nearest, 0, pilot.Count);

        // A landmark that fell in a rare population makes its rows look ordinary; its small cell gives them away.
        _cellBoosts = [.. members.Select(count => Math.Clamp(0.25f * pilot.Count / (Landmarks * (count + 1f)), 1, 1 << Halvings))];
        _thresholds = [.. Enumerable.Range(0, Halvings)
            .Select(halving => nearest[pilot.Count - 1 - (int)(OuterShare * pilot.Count / (1 << halving))])];
    }

    /// <summary>Writes a factor for each of the first rows: 1 for an ordinary one, and more for a rare one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Boosts(PointSet scores, int count, Span<float> boosts)
    {
        Span<int> landmarks = stackalloc int[Vector<int>.Count];
        for (int first = 0; first < count; first += Vector<float>.Count)
        {
            Vector<int> nearest = Nearest(scores, first);
            Vector<int> boost = Vector<int>.One;
            foreach (int threshold in _thresholds)
            {
                boost += boost & Vector.GreaterThan(nearest, new Vector<int>(threshold));
            }

            Vector.ConvertToSingle(boost).CopyTo(boosts[first..]);
            (nearest & new Vector<int>(Landmarks - 1)).CopyTo(landmarks);
            for (int lane = 0; lane < landmarks.Length; lane++)
            {
                boosts[first + lane] = float.MaxNative(boosts[first + lane], _cellBoosts[landmarks[lane]]);
            }
        }
    }

    /// <summary>
    /// The bits of each row's least squared distance, with the landmark's number in the lowest of them. Floats that are not
    /// negative order as their bits do.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<int> Nearest(PointSet scores, int first)
    {
        float[][] axes = scores.Axes;
        var least = new Vector<int>(int.MaxValue);
        for (int landmark = 0; landmark < Landmarks; landmark += 4)
        {
            // Four landmarks at a time share each load of the rows.
            ReadOnlySpan<float> four = _landmarks.AsSpan(landmark * axes.Length, 4 * axes.Length);
            Vector<float> a = default, b = default, c = default, d = default;
            for (int axis = 0; axis < axes.Length; axis++)
            {
                var score = new Vector<float>(axes[axis], first);
                a = AddSquare(a, score, four[axis]);
                b = AddSquare(b, score, four[axes.Length + axis]);
                c = AddSquare(c, score, four[(2 * axes.Length) + axis]);
                d = AddSquare(d, score, four[(3 * axes.Length) + axis]);
            }

            least = Vector.Min(least, Vector.Min(Tag(a, landmark), Tag(b, landmark + 1)));
            least = Vector.Min(least, Vector.Min(Tag(c, landmark + 2), Tag(d, landmark + 3)));
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> AddSquare(Vector<float> sum, Vector<float> scores, float origin)
    {
        Vector<float> gap = scores - new Vector<float>(origin);
        return Lanes.MultiplyAdd(gap, gap, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Tag(Vector<float> squares, int landmark) =>
        (Vector.AsVectorInt32(squares) & new Vector<int>(-Landmarks)) | new Vector<int>(landmark);
}
