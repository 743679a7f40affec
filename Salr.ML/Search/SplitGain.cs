using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Salr.ML.Search;

/// <summary>
/// How much better the best cut of some coordinates explains them than the same cut of a Gaussian would, in nats a
/// row. It is near 0 for noise, and high both for two halves and for a rare group far out.
/// </summary>
internal static class SplitGain
{
    private const int Bins = 64;

    public static double Of(ReadOnlySpan<float> coordinates, int fewestRows)
    {
        float mean = TensorPrimitives.Average(coordinates);
        float low = TensorPrimitives.Min(coordinates);
        float range = TensorPrimitives.Max(coordinates) - low;
        if (!(range > 1e-6))
        {
            return 0;
        }

        Span<int> counts = stackalloc int[Bins + 1];
        Span<float> sums = stackalloc float[Bins + 1];
        double squares = 0;
        float perBin = Bins / range;
        foreach (float coordinate in coordinates)
        {
            int bin = float.ConvertToIntegerNative<int>((coordinate - low) * perBin);
            counts[bin]++;
            sums[bin] += coordinate - mean;
            squares += (coordinate - mean) * (coordinate - mean);
        }

        return BestCut(counts, sums, squares, coordinates.Length, fewestRows);
    }

    private static double BestCut(ReadOnlySpan<int> counts, ReadOnlySpan<float> sums, double squares, int rows, int fewestRows)
    {
        double leastLeft = 1;
        double sum = 0;
        for (int bin = 0, below = 0; bin < Bins; bin++)
        {
            below += counts[bin];
            sum += sums[bin];
            if (counts[bin] > 0 && below >= fewestRows && rows - below >= fewestRows)
            {
                double share = (double)below / rows;
                double explained = sum * sum / (rows * share * (1 - share) * squares);
                double explainedOfGaussian = Math.Pow(Normal.PDF(0, 1, Normal.InvCDF(0, 1, share)), 2) / (share * (1 - share));
                leastLeft = Math.Min(leastLeft, Math.Max(1 - explained, 1e-6) / (1 - explainedOfGaussian));
            }
        }

        return -Math.Log(leastLeft) / 2;
    }
}
