using System.Numerics.Tensors;

namespace Salr.ML.Mixtures;

/// <summary>Fisher's discriminant between two groups of rows.</summary>
internal sealed class Contrast
{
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
    public static double SquaredAlong(int axis, Moments first, Moments second)
    {
        double gap = first.Mean[axis] - second.Mean[axis];
        return 2 * gap * gap / (first.Variance(axis) + second.Variance(axis) + 1e-12);
    }

    /// <summary>The squared separation of two groups, ignoring correlations.</summary>
    public static double SquaredInColumns(Moments first, Moments second)
    {
        double sum = 0;
        for (int axis = 0; axis < first.Dimensions; axis++)
        {
            sum += SquaredAlong(axis, first, second);
        }

        return sum;
    }
}
