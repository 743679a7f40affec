using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Clustering;

/// <summary>Fisher's discriminant between two groups of rows.</summary>
internal sealed class Contrast
{
    /// <summary>About the separation that a search finds for a chosen group with as many rows as dimensions, in one Gaussian.</summary>
    private static double ChanceSeparation => Tune.Get("chance", 5.5);

    /// <summary>No choice of a few rows from one Gaussian gives more.</summary>
    private const double MostChanceSeparation = 8;

    public Contrast(Moments from, Moments to)
    {
        Gap = [.. to.Mean.Zip(from.Mean, (end, start) => (float)(end - start))];
        var covariance = new double[from.Covariance.Length];
        TensorPrimitives.Lerp<double>(from.Covariance, to.Covariance, Tune.Get("j6", 0.5), covariance);
        Direction = SplitDirections.Normalized(Gaussian.Of(1, from.Mean, covariance).Solve(Gap));
        double deviation = (Math.Sqrt(from.VarianceAlong(Direction)) + Math.Sqrt(to.VarianceAlong(Direction))) / 2;
        Separation = Math.Max(0, TensorPrimitives.Dot<float>(Direction, Gap)) / (deviation + 1e-12);
    }

    /// <summary>From the first group's mean to the second's.</summary>
    public float[] Gap { get; }

    /// <summary>The unit direction along which the groups overlap least.</summary>
    public float[] Direction { get; }

    /// <summary>The distance between the means, in the groups' own standard deviations.</summary>
    public double Separation { get; }

    /// <summary>Whether the smaller group has too few rows for this separation to mean anything. Many dimensions can set any few rows apart.</summary>
    public bool CouldBeChance(double rows) => rows < Tune.Get("crow", 1.5) * Gap.Length && Separation < Math.Min(MostChanceSeparation, ChanceSeparation * Math.Sqrt(Gap.Length / rows));
}
