using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>Some rows of one group.</summary>
/// <param name="Group">The number of the group.</param>
/// <param name="Rows">Indices into the sample.</param>
internal sealed record Piece(int Group, int[] Rows);

/// <summary>
/// Divides groups of rows into leaves, finer than any valley. As in gating, each step cuts one piece at a threshold, in a
/// single column or along the piece's longest axis. The most telling cut of any piece comes first.
/// </summary>
internal sealed class Subdivision
{
    private const int PowerIterations = 6;

    private readonly int _fewestRows;
    private readonly Workers _workers;
    private readonly List<Cut> _tips;

    /// <param name="points">The rows.</param>
    /// <param name="groups">The rows of each group. None may be empty.</param>
    /// <param name="fewestRows">The fewest rows on either side of a cut.</param>
    /// <param name="workers">The threads.</param>
    public Subdivision(PointSet points, IReadOnlyList<int[]> groups, int fewestRows, Workers workers)
    {
        _fewestRows = fewestRows;
        _workers = workers;
        PointSet[] subsets = workers.Map(groups.Count, group => points.Subset(groups[group]));
        ScaleToNoise(subsets);
        _tips = [.. workers.Map(groups.Count, group => BestCut(new Piece(group, groups[group]), subsets[group]))];
    }

    /// <summary>Up to <paramref name="most"/> pieces. A plain Gaussian is cut only to reach <paramref name="fewest"/>.</summary>
    public Piece[] Divide(int fewest, int most)
    {
        CutUpTo(most, () => Next(cut => !cut.IsNormal));
        CutUpTo(fewest, () => Next(cut => cut.IsNormal) ?? Next(_ => true));
        return [.. _tips.Select(tip => tip.Piece)];
    }

    /// <summary>So many pieces, or as many as there can be, whether they are Gaussian or not.</summary>
    public Piece[] DivideInto(int count)
    {
        CutUpTo(count, () => Next(_ => true));
        return [.. _tips.Select(tip => tip.Piece)];
    }

    /// <summary>Whether some points are a plain Gaussian in every column, and along their longest axis.</summary>
    public static bool IsNormal(PointSet points) => IsNormal(points, [.. points.Axes, LongestAxis(points)]);

    /// <summary>
    /// Divides each column by its deviation within the groups. A marker that parts populations is narrow within them, so in
    /// these units it outweighs a column of noise.
    /// </summary>
    private void ScaleToNoise(PointSet[] groups)
    {
        Moments[] moments = _workers.Map(groups.Length, group => Moments.Of(groups[group]));
        double weight = moments.Sum(group => group.Weight);
        for (int axis = 0; axis < groups[0].Dimensions; axis++)
        {
            double variance = moments.Sum(group => group.Weight * group.Variance(axis)) / weight;
            foreach (PointSet group in groups)
            {
                TensorPrimitives.Multiply(group.Axes[axis], (float)(1 / Math.Sqrt(variance + 1e-6)), group.Axes[axis]);
            }
        }
    }

    private void CutUpTo(int pieces, Func<Cut?> choose)
    {
        while (_tips.Count < pieces && choose() is { } cut)
        {
            Make(cut);
        }
    }

    private Cut? Next(Predicate<Cut> isWanted)
    {
        Cut? best = null;
        foreach (Cut tip in _tips)
        {
            best = tip.Merit > (best?.Merit ?? 0) && isWanted(tip) ? tip : best;
        }

        return best;
    }

    private void Make(Cut cut)
    {
        int[][] sides = PointSet.Members(cut.Sides, 2);
        _tips.Remove(cut);
        _tips.AddRange(_workers.Map(2, side => BestCut(
            cut.Piece with { Rows = Array.ConvertAll(sides[side], row => cut.Piece.Rows[row]) },
            cut.Points.Subset(sides[side]))));
    }

    private Cut BestCut(Piece piece, PointSet points)
    {
        float[][] candidates = points.Count < 2 * _fewestRows ? [] : [.. points.Axes, LongestAxis(points)];
        (float[] Along, float At, double Merit) best = ([], 0, 0);
        foreach (float[] along in candidates)
        {
            // Roots of the width and of the rows let a small, clear split come before one more slice of a large population.
            var threshold = Threshold.Best(along.AsSpan(0, points.Count), _fewestRows);
            double merit = threshold.Gain * Math.Pow(threshold.Variance, 0.3) * Math.Sqrt(points.Count);
            best = merit > best.Merit ? (along, threshold.At, merit) : best;
        }

        var sides = new int[best.Merit > 0 ? points.Count : 0];
        for (int row = 0; row < sides.Length; row++)
        {
            sides[row] = best.Along[row] >= best.At ? 1 : 0;
        }

        return new Cut(piece, points, sides, best.Merit, IsNormal(points, candidates));
    }

    private static bool IsNormal(PointSet points, float[][] coordinates)
    {
        // Chance gives a negentropy of about one over the number of rows, and seldom three times that.
        double rows = Math.Pow(points.TotalWeight, 2) / TensorPrimitives.Dot<float>(points.Weights, points.Weights);
        return Array.TrueForAll(coordinates, along => Negentropy.Of(along, points.Weights) < Negentropy.Slight + (3 / rows));
    }

    /// <summary>The points' coordinates along their first principal axis, roughly, by a few steps of power iteration.</summary>
    private static float[] LongestAxis(PointSet points)
    {
        float[] means = Array.ConvertAll(points.Axes, axis => TensorPrimitives.Sum<float>(axis) / points.Count);
        float[] direction = points.Point(0);
        TensorPrimitives.Subtract<float>(direction, means, direction);
        for (int step = 0; step < PowerIterations; step++)
        {
            float[] along = points.Along(direction);
            TensorPrimitives.Subtract(along, TensorPrimitives.Dot<float>(direction, means), along);
            direction = Projection.Normalized(Array.ConvertAll(points.Axes, axis => TensorPrimitives.Dot<float>(axis, along)));
        }

        return points.Along(direction);
    }

    /// <summary>A piece, and the best way to cut it.</summary>
    /// <param name="Piece">The piece.</param>
    /// <param name="Points">Its rows, scaled.</param>
    /// <param name="Sides">For each row, 0 or 1.</param>
    /// <param name="Merit">What the cut gains; 0 if there is none.</param>
    /// <param name="IsNormal">Whether the piece is a plain Gaussian in every direction tried.</param>
    private sealed record Cut(Piece Piece, PointSet Points, int[] Sides, double Merit, bool IsNormal);
}
