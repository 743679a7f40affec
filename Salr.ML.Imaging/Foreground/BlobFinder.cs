using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>A bright spot, as the radius and the height of the disc that would give the same response.</summary>
internal readonly record struct Blob(float Radius, float Contrast, bool IsSure);

/// <summary>
/// Finds the round spots of every size in a 2-D image, as maxima of differences of Gaussians over place and scale.
/// </summary>
internal static class BlobFinder
{
    private const double FirstSigma = 0.75;
    private const int LevelsPerOctave = 2;
    private const int SmallestSide = 6;

    // The peak response to a disc of unit height, when widths grow by the square root of 2.
    private const float DiscResponse = 0.25f;

    // A difference of Gaussians of width s has this much of white noise's deviation, over s.
    private const float NoiseResponse = 0.115f;

    // In deviations of the noise: for a spot to count, and for it to prove that the image holds more than noise.
    private const float Significance = 6;
    private const float SureSignificance = 9;

    private static readonly Binning Halving = new(2, 2, 1);

    /// <param name="image">The image, already binned by <paramref name="pixelWidth"/>.</param>
    /// <param name="pixelWidth">The width of its pixels in the unit of the radii.</param>
    /// <param name="noise">The standard deviation of its noise.</param>
    public static List<Blob> Find(Plane image, float pixelWidth, float noise)
    {
        var blobs = new List<Blob>();
        Plane first = Gaussian.Blur(image, FirstSigma, VoxelSpacing.Cubic);
        while (Math.Min(first.Extent.Width, first.Extent.Height) >= SmallestSide)
        {
            Plane[] levels = Octave(first);
            first = Halving.Shrink(levels[LevelsPerOctave]);
            for (int level = 0; level < levels.Length - 1; level++)
            {
                TensorPrimitives.Subtract(levels[level].Values, levels[level + 1].Values, levels[level].Values);
            }

            for (int level = 1; level <= LevelsPerOctave; level++)
            {
                float floor = Significance * NoiseResponse * noise / (float)Sigma(level);
                AddMaxima(levels, level, floor, pixelWidth, blobs);
            }

            pixelWidth *= 2;
            noise /= 2;
        }

        return blobs;
    }

    private static double Sigma(double level) => FirstSigma * Math.Pow(2, level / LevelsPerOctave);

    private static Plane[] Octave(Plane first)
    {
        var levels = new Plane[LevelsPerOctave + 3];
        levels[0] = first;
        for (int level = 1; level < levels.Length; level++)
        {
            double added = Math.Sqrt(Math.Pow(Sigma(level), 2) - Math.Pow(Sigma(level - 1), 2));
            levels[level] = Gaussian.Blur(levels[level - 1], added, VoxelSpacing.Cubic);
        }

        return levels;
    }

    private static void AddMaxima(Plane[] levels, int level, float floor, float pixelWidth, List<Blob> blobs)
    {
        (int width, int height, _) = levels[level].Extent;
        float[] finer = levels[level - 1].Values;
        float[] here = levels[level].Values;
        float[] coarser = levels[level + 1].Values;
        for (int y = 1; y < height - 1; y++)
        {
            for (int i = (y * width) + 1, end = i + width - 2; i < end; i++)
            {
                float value = here[i];
                if (value > floor && value > finer[i] && value > coarser[i] && IsRoundPeak(here, i, width))
                {
                    double offset = 0.5 * (coarser[i] - finer[i]) / ((2 * value) - coarser[i] - finer[i]);
                    float radius = (float)(Math.Sqrt(2) * Sigma(level + 0.5 + offset) * pixelWidth);
                    blobs.Add(new Blob(radius, value / DiscResponse, value > floor * SureSignificance / Significance));
                }
            }
        }
    }

    /// <summary>Whether a pixel tops its neighbours and falls off every way, as it would not on a rim or a fibre.</summary>
    private static bool IsRoundPeak(float[] values, int i, int width)
    {
        // A true spot's peak is some three times as sharp as this; a ripple of noise on a broad swell is far blunter.
        const float LeastCurvature = 0.2f;
        const float LargestCurvatureRatio = 6;
        float value = values[i];
        if (value <= values[i - 1] || value < values[i + 1]
            || value <= values[i - width - 1] || value <= values[i - width] || value <= values[i - width + 1]
            || value < values[i + width - 1] || value < values[i + width] || value < values[i + width + 1])
        {
            return false;
        }

        double xx = values[i - 1] + values[i + 1] - (2 * value);
        double yy = values[i - width] + values[i + width] - (2 * value);
        double xy = (values[i + width + 1] - values[i + width - 1] - values[i - width + 1] + values[i - width - 1]) / 4;
        return -(xx + yy) > LeastCurvature * value
            && (xx + yy) * (xx + yy) * LargestCurvatureRatio < Math.Pow(LargestCurvatureRatio + 1, 2) * ((xx * yy) - (xy * xy));
    }
}
