using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Salr.ML.Search;

/// <summary>The best place to cut some coordinates in two.</summary>
/// <param name="At">The least coordinate of the upper side.</param>
/// <param name="Gain">
/// In nats a row, how much narrower the two sides are than the whole, less part of the price of naming a side.
/// </param>
/// <param name="Variance">The variance of the whole.</param>
internal readonly record struct Threshold(float At, double Gain, double Variance)
{
    private const int Bins = 64;

    /// <summary>
    /// At the full price the best cut of a Gaussian shaves off its tail, and at none a rare group loses to a halving.
    /// </summary>
    private const double EntropyShare = 0.6;

    /// <summary>Kittler and Illingworth's minimum-error threshold, for equal variances. Its gain is 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Threshold Best(ReadOnlySpan<float> coordinates, int fewestRows)
    {
        float low = TensorPrimitives.Min(coordinates);
        float range = TensorPrimitives.Max(coordinates) - low;
        if (!(range > 1e-4))
        {
            return default;
        }

        Span<int> counts = stackalloc int[Bins + 1];
        float perBin = Bins / range;
        foreach (float coordinate in coordinates)
        {
            counts[float.ConvertToIntegerNative<int>((coordinate - low) * perBin)]++;
        }

        Threshold inBins = Best(counts, coordinates.Length, fewestRows);
        return inBins with { At = low + (inBins.At / perBin), Variance = inBins.Variance / perBin / perBin };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Threshold Best(ReadOnlySpan<int> counts, int rows, int fewestRows)
    {
        double mean = 0;
        double variance = 1.0 / 12;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            mean += (double)counts[bin] * bin / rows;
            variance += (double)counts[bin] * bin * bin / rows;
        }

        variance -= mean * mean;
        Threshold best = default;
        double sum = 0;
        for (int bin = 0, below = 0; bin < Bins; bin++)
        {
            below += counts[bin];
            sum += counts[bin] * (bin - mean) / rows;
            if (counts[bin] > 0 && below >= fewestRows && rows - below >= fewestRows)
            {
                float share = (float)below / rows;
                double narrowing = -MathF.Log((float)(1 - (sum * sum / (share * (1 - share) * variance)))) / 2;
                double entropy = -(share * MathF.Log(share)) - ((1 - share) * MathF.Log(1 - share));
                double gain = narrowing - (EntropyShare * entropy);
                best = gain > best.Gain ? new Threshold(bin + 1, gain, variance) : best;
            }
        }

        return best;
    }
}
