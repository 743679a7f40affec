using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>How one feature's values become standard scores.</summary>
/// <param name="Column">The feature's index in the input.</param>
/// <param name="Center">The value that scores 0.</param>
/// <param name="Unit">The length that counts as 1.</param>
/// <param name="Floor">The value at which the column is clipped below, or minus infinity.</param>
/// <param name="FloorDepth">How far below the floor, in units, the clipped rows are taken to lie on average.</param>
/// <param name="Ceiling">The value at which the column is clipped above, or infinity.</param>
/// <param name="CeilingDepth">As <paramref name="FloorDepth"/>, above the ceiling.</param>
/// <param name="LinearReach">Scores grow only logarithmically past this, so that none overflows or rules a covariance.</param>
internal sealed record ColumnScale(
    int Column,
    double Center,
    double Unit,
    double Floor = double.NegativeInfinity,
    double FloorDepth = 0,
    double Ceiling = double.PositiveInfinity,
    double CeilingDepth = 0,
    double LinearReach = 16)
{
    /// <summary>A linear score counts as no more than this, so that a compressed one is finite.</summary>
    public const double LargestScore = 1e30;

    private readonly double _perUnit = 1 / Unit;

    // A copy made by "with" takes the fields as they are, and would otherwise score unlike the same scale read from a file.
    public double Unit
    {
        get;
        init => (field, _perUnit) = (value, 1 / value);
    } = Unit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(double value)
    {
        double score = (value - Center) * _perUnit;
        return (float)(Math.Abs(score) <= LinearReach ? score : Compress(score));
    }

    /// <summary>How far a value's expected true score lies from its own: not at all, unless it is clipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Overshoot(double value) => (float)(value == Floor ? -FloorDepth : value == Ceiling ? CeilingDepth : 0);

    /// <summary>The score plus the overshoot, of every <paramref name="stride"/>th value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpectedScores(ReadOnlySpan<double> values, int stride, Span<float> scores)
    {
        (double center, double perUnit) = (Center, _perUnit);
        for (int row = 0; row < scores.Length; row++)
        {
            double score = (values[row * stride] - center) * perUnit;
            scores[row] = (float)(Math.Abs(score) <= LinearReach ? score : Compress(score));
        }

        for (int row = 0; FloorDepth + CeilingDepth > 0 && row < scores.Length; row++)
        {
            scores[row] += Overshoot(values[row * stride]);
        }
    }

    /// <summary>The inverse of <see cref="Score"/>.</summary>
    public double Value(double score)
    {
        double size = Math.Abs(score);
        return Center + (Unit * Math.CopySign(
            size <= LinearReach ? size : LinearReach * Math.Exp((size / LinearReach) - 1),
            score));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double Compress(double score) =>
        Math.CopySign(LinearReach * (1 + Math.Log(Math.Min(Math.Abs(score), LargestScore) / LinearReach)), score);
}
