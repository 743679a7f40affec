using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>Fisher's discriminant between two groups of rows.</summary>
internal sealed class Contrast
{
    /// <summary>
    /// About the separation that a search finds for a chosen group with as many rows as dimensions, in one Gaussian.
    /// </summary>
    private const double ChanceSeparation = 5.5;

    /// <summary>No choice of a few rows from one Gaussian gives more.</summary>
    private const double MostChanceSeparation = 8;

    public Contrast(Moments from, Moments to)
    {
        Gap = [.. to.Mean.Zip(from.Mean, (end, start) => (float)(end - start))];
        var covariance = new double[from.Covariance.Length];
        TensorPrimitives.Lerp<double>(from.Covariance, to.Covariance, 0.5, covariance);
        Direction = Projection.Normalized(Component.Of(1, from.Mean, covariance).Solve(Gap));
        double deviation = (Math.Sqrt(from.VarianceAlong(Direction)) + Math.Sqrt(to.VarianceAlong(Direction))) / 2;
        Separation = Math.Max(0, TensorPrimitives.Dot<float>(Direction, Gap)) / (deviation + 1e-12);
    }

    /// <summary>From the first group's mean to the second's.</summary>
    public float[] Gap { get; }

    /// <summary>The unit direction along which the groups overlap least.</summary>
    public float[] Direction { get; }

    /// <summary>The distance between the means, in the groups' own standard deviations.</summary>
    public double Separation { get; }

    /// <summary>The squared separation of two groups along one axis.</summary>
    public static double SquaredAlong(int axis, Moments first, Moments second) =>
        2 * Math.Pow(first.Mean[axis] - second.Mean[axis], 2) / (first.Variance(axis) + second.Variance(axis) + 1e-12);

    /// <summary>Whether so few rows could be set apart by chance in so many dimensions.</summary>
    public static bool AreFew(double rows, int dimensions) => rows < 1.5 * dimensions;

    /// <summary>Whether the smaller group has too few rows for this separation to mean anything.</summary>
    public bool CouldBeChance(double rows) =>
        AreFew(rows, Gap.Length) && Separation < Math.Min(MostChanceSeparation, ChanceSeparation * Math.Sqrt(Gap.Length / rows));
}
