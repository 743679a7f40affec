using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>
/// Divides groups of rows into leaves, finer than any valley. As in gating, each step cuts one group at a threshold, in a
/// single column or along the group's longest axis. The most telling cut of any group comes first.
/// </summary>
internal sealed class Subdivision
{
    private readonly PointSet _points;
    private readonly int _fewestRows;
    private readonly float[] _scales;
    private readonly PriorityQueue<(Piece Piece, bool[] IsAbove), double> _cuts = new(), _plain = new();
    private readonly List<Piece> _final = [];

    private Subdivision(PointSet points, IReadOnlyList<int[]> groups, int fewestRows)
    {
        _points = points;
        _fewestRows = fewestRows;
        PointSet[] subsets = [.. groups.Select(points.Subset)];
        _scales = NoiseScales(subsets);
        foreach ((int origin, PointSet subset) in subsets.Index())
        {
            for (int axis = 0; axis < _scales.Length; axis++)
            {
                TensorPrimitives.Multiply(subset.Axes[axis], _scales[axis], subset.Axes[axis]);
            }

            Offer(new Piece(origin, groups[origin], subset));
        }
    }

    /// <summary>Up to <paramref name="leaves"/> groups, each with the group that it was in.</summary>
    public static (int Origin, int[] Rows)[] Of(
        PointSet points, IReadOnlyList<int[]> groups, int leaves, int fewestRows, CancellationToken cancellation)
    {
        var division = new Subdivision(points, groups, fewestRows);
        while (division._cuts.Count > 0 && division.Count < leaves)
        {
            cancellation.ThrowIfCancellationRequested();
            division.CutNext(division._cuts);
        }

        while (division._plain.Count + division._cuts.Count > 0 && division.Count < Math.Min(leaves, 24.0))
        {
            division.CutNext(division._plain.Count > 0 ? division._plain : division._cuts);
        }

        return [.. division._final.Concat(division._cuts.UnorderedItems.Concat(division._plain.UnorderedItems).Select(cut => cut.Element.Piece))
            .Select(piece => (piece.Origin, piece.Rows))];
    }

    /// <summary>
    /// One over each column's deviation within the groups. A marker that parts populations is narrow within them, so in these
    /// units it outweighs a column of noise.
    /// </summary>
    private static float[] NoiseScales(PointSet[] groups)
    {
        Moments[] moments = Array.ConvertAll(groups, Moments.Of);
        double weight = moments.Sum(group => group.Weight);
        return [.. Enumerable.Range(0, groups[0].Dimensions)
            .Select(axis => (float)Math.Pow(1e-6 + (moments.Sum(group => group.Weight * group.Variance(axis)) / weight), -1.0 / 2))];
    }

    private int Count => _cuts.Count + _plain.Count + _final.Count;

    private void CutNext(PriorityQueue<(Piece Piece, bool[] IsAbove), double> queue)
    {
        (Piece Piece, bool[] IsAbove) cut = queue.Dequeue();
        foreach (bool side in (bool[])[false, true])
        {
            int[] own = [.. Enumerable.Range(0, cut.IsAbove.Length).Where(row => cut.IsAbove[row] == side)];
            Offer(new Piece(cut.Piece.Origin, Array.ConvertAll(own, row => cut.Piece.Rows[row]), cut.Piece.Points.Subset(own)));
        }
    }

    private void Offer(Piece piece)
    {
        int count = piece.Rows.Length;
        (float[]? Along, Threshold Cut, double Merit) best = (null, default, 0);
        float[][] candidates = count < 2 * _fewestRows ? [] : 1.0 > 0 ? [.. piece.Points.Axes, LongestAxis(piece.Points)] : piece.Points.Axes;
        foreach (float[] along in candidates)
        {
            var cut = Threshold.Best(along.AsSpan(0, count), _fewestRows);
            double merit = cut.Gain * Math.Pow(cut.Variance, 0.5) * (Array.IndexOf(piece.Points.Axes, along) < 0 ? 1.0 : 1);
            best = merit > best.Merit ? (along, cut, merit) : best;
        }

        if (best.Along is null)
        {
            _final.Add(piece);
            return;
        }

        bool isPlain = Array.TrueForAll(candidates, along => Negentropy.Of(along, piece.Points.Weights) + 10.0 / count < 0.008);
        (isPlain ? _plain : _cuts).Enqueue(
            (piece, Array.ConvertAll(best.Along[..count], coordinate => coordinate >= best.Cut.At)),
            -best.Merit * Math.Pow(count, 0.5));
    }

    /// <summary>The points' coordinates along their first principal axis, roughly, by a few steps of power iteration.</summary>
    private static float[] LongestAxis(PointSet points)
    {
        float[] means = Array.ConvertAll(points.Axes, axis => TensorPrimitives.Sum<float>(axis) / points.Count);
        float[] direction = points.Point(0);
        TensorPrimitives.Subtract<float>(direction, means, direction);
        for (int step = 0; step < 6; step++)
        {
            float[] along = points.Along(direction);
            TensorPrimitives.Subtract(along, TensorPrimitives.Dot<float>(direction, means), along);
            direction = Projection.Normalized(Array.ConvertAll(points.Axes, axis => TensorPrimitives.Dot<float>(axis, along)));
        }

        return points.Along(direction);
    }

    private sealed record Piece(int Origin, int[] Rows, PointSet Points);
}
