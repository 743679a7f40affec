using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>
/// How far some weighted coordinates are from a Gaussian, in nats a row, by their skewness and kurtosis (Jones and Sibson,
/// 1987). Among n rows of a Gaussian it is about 1 / n.
/// </summary>
internal static class Negentropy
{
    /// <summary>Under this, rows are as good as one Gaussian. Two equal ones 2.5 deviations apart have 0.011.</summary>
    public const double Slight = 0.008;

    /// <summary>Both arrays are whole vectors long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(float[] coordinates, float[] weights)
    {
        ReadOnlySpan<Vector<float>> places = coordinates.AsSpan().AsVectors();
        ReadOnlySpan<Vector<float>> shares = weights.AsSpan().AsVectors();
        float total = System.Numerics.Tensors.TensorPrimitives.Sum<float>(weights);
        var mean = new Vector<float>(Lanes.Dot(places, shares) / total);
        Vector<float> second = default, third = default, fourth = default;
        for (int i = 0; i < places.Length; i++)
        {
            Vector<float> offset = places[i] - mean;
            Vector<float> square = shares[i] * offset * offset;
            second += square;
            third += square * offset;
            fourth += square * offset * offset;
        }

        return OfMoments(Vector.Sum(second) / total, Vector.Sum(third) / total, Vector.Sum(fourth) / total);
    }

    private static double OfMoments(double second, double third, double fourth)
    {
        double variance = second + 1e-12;
        double skewness = third / Math.Pow(variance, 1.5);
        double kurtosis = (fourth / (variance * variance)) - 3;
        return (skewness * skewness / 12) + (kurtosis * kurtosis / 48);
    }
}
