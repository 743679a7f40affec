using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Measuring;

/// <summary>A focus or a micronucleus: its place in the image, its pixels, and their sum above what it lies on.</summary>
internal readonly record struct Spot(int X, int Y, int Z, int Area, double Sum);

/// <summary>Finds the foci of one nucleus, in any channel, against its own diffuse stain, noise and mottling.</summary>
internal sealed class FociFinder
{
    /// <summary>How far the patch must reach past the nucleus, to show the light outside it.</summary>
    public const int Margin = 2;

    // A focus is about a thirtieth of a nucleus's radius in deviation, and never much under a pixel.
    private const double WidthsInRadius = 45;
    private const double LeastWidth = 0.9;

    /// <summary>In deviations of the smoothed noise and mottling. The surface runs over one low, so they pass at five.</summary>
    private const double LeastHeight = 6.4;

    /// <summary>Mottling rises at most this share above the diffuse stain. More unevenness than that is crowded foci.</summary>
    private const double MostMottle = 0.27;

    /// <summary>How sharply a peak must fall off in every direction, in deviations of the noise's curvature.</summary>
    private const double LeastCurvature = 2.2;

    /// <summary>The share of a wider blur that is taken off before peaks are sought, which deepens the dip between two.</summary>
    private const float Sharpening = 0.9f;

    // Two peaks are two foci if the dip between them is this share of the threshold, and of the lower peak.
    private const double DipOfThreshold = 0.2;
    private const double DipOfPeak = 0.08;

    /// <summary>Optics give a pixel's neighbours at least this share of its light. A hot pixel's have none.</summary>
    private const float LeastSpill = 0.12f;

    /// <summary>
    /// The surface is fitted where this much of the wide blur falls inside: one and a half widths from the outline.
    /// </summary>
    private const double CoreWeight = 0.77;

    private readonly NucleusPatch _patch;
    private readonly double _width;
    private readonly double _noiseGain;
    private readonly MaskedBlur _narrow;
    private readonly MaskedBlur _wide;
    private readonly Nucleoplasm _nucleoplasm;

    public FociFinder(NucleusPatch patch)
    {
        _patch = patch;
        _width = Math.Max(LeastWidth, patch.Radius / WidthsInRadius);
        _noiseGain = Gaussian.NoiseGain(_width, patch.Spacing, patch.Extent.IsStack);
        _narrow = new MaskedBlur(patch, patch.Pixels, _width);
        _wide = new MaskedBlur(patch, patch.Pixels, 2 * _width);
        int[] core = patch.PixelsAbove(_wide.Weights, CoreWeight * TensorPrimitives.Max<float>(_wide.Weights));
        _nucleoplasm = new Nucleoplasm(patch, core, _wide.Weights);
    }

    /// <param name="values">The channel, less its background.</param>
    /// <param name="leastNoise">A deviation that the nucleus's noise is taken to reach.</param>
    public List<Spot> Find(Plane values, double leastNoise)
    {
        float[] heights = _narrow.Of(values);

        // An image with no noise at all still has rounding.
        double rounding = 1e-3 * Math.Abs(TensorPrimitives.MaxMagnitudeNumber<float>(values.Values));
        double noise = _noiseGain * Math.Max(Math.Max(leastNoise, rounding), PixelNoise.Within(_patch, values.Values));
        (float[] surface, double level, double spread) = _nucleoplasm.Fit(heights, noise);
        TensorPrimitives.Subtract(heights, surface, heights);
        double deviation = Math.Max(noise, Math.Min(spread, MostMottle * level / LeastHeight));
        double threshold = LeastHeight * deviation;

        // At the outline the blur averages fewer pixels, and the surface is least sure.
        bool IsHigh(int pixel) => heights[pixel] * _narrow.Weights[pixel] > threshold;
        if (!Array.Exists(_patch.Pixels, IsHigh))
        {
            return [];
        }

        float[] sharp = _wide.Of(values);
        var above = new Plane(values.Extent);
        foreach (int pixel in _patch.Pixels)
        {
            sharp[pixel] = heights[pixel] - (Sharpening * (sharp[pixel] - surface[pixel]));
            above.Values[pixel] = heights[pixel];
        }

        float[] rounded = Gaussian.Blur(above, 0.7 * _width, _patch.Spacing).Values;
        double leastCurvature = LeastCurvature * CurvatureOfNoise(deviation);
        bool IsFocus(int peak) => IsHigh(peak) && IsRound(rounded, peak, leastCurvature)
            && !IsHot(values.Values, surface, peak) && !IsLitFromOutside(values.Values, peak, heights[peak] + surface[peak]);
        int[] raised = _patch.PixelsAbove(heights, threshold / 2);
        return [.. Hills.Of(values.Extent, raised, sharp, peak => Math.Max(DipOfThreshold * threshold, DipOfPeak * peak))
            .Where(hill => IsFocus(hill.Peak))
            .Select(hill => Measure(hill.Peak, hill.Pixels, heights, values.Values, surface))];
    }

    /// <summary>
    /// The deviation of the second derivative of smoothed noise, after the further blur that makes it 1.22 wide.
    /// </summary>
    private double CurvatureOfNoise(double smoothedNoise) =>
        smoothedNoise * Math.Sqrt(3) / 2 / (Math.Pow(1.22, 3) * _width * _width);

    /// <summary>
    /// Whether the heights curve down in every direction of the plane, at a peak or beside it. A ridge does not.
    /// </summary>
    private bool IsRound(float[] heights, int peak, double leastCurvature)
    {
        (int x, int y, int z) = _patch.PlaceOf(peak);
        float Curvature(int column, int row, int dx, int dy) =>
            ((2 * At(heights, column, row, z)) - At(heights, column - dx, row - dy, z) - At(heights, column + dx, row + dy, z))
            / ((dx * dx) + (dy * dy));
        bool IsRoundAt(int column, int row) =>
            Curvature(column, row, 1, 0) > leastCurvature && Curvature(column, row, 0, 1) > leastCurvature
            && Curvature(column, row, 1, 1) > leastCurvature && Curvature(column, row, 1, -1) > leastCurvature;
        return IsRoundAt(x, y) || Enumerable.Range(0, 9).Any(near => IsRoundAt(x + (near % 3) - 1, y + (near / 3) - 1));
    }

    private bool IsHot(float[] values, float[] surface, int peak)
    {
        (int x, int y, int z) = _patch.PlaceOf(peak);
        float beside =
            (At(values, x - 1, y, z) + At(values, x + 1, y, z) + At(values, x, y - 1, z) + At(values, x, y + 1, z)) / 4;
        return beside - surface[peak] < LeastSpill * (values[peak] - surface[peak]);
    }

    /// <summary>Light from a bright neighbour or cytoplasm peaks at the outline, but goes on rising beyond it.</summary>
    private bool IsLitFromOutside(float[] values, int peak, float brightness)
    {
        Extent extent = _patch.Extent;
        (int x, int y, int z) = _patch.PlaceOf(peak);
        float excess = 0;
        for (int row = Math.Max(0, y - Margin); row <= Math.Min(extent.Height - 1, y + Margin); row++)
        {
            for (int column = Math.Max(0, x - Margin); column <= Math.Min(extent.Width - 1, x + Margin); column++)
            {
                int pixel = extent.IndexOf(column, row, z);
                excess += _patch.Inside[pixel] == 0 ? values[pixel] - brightness : 0;
            }
        }

        return excess > 0;
    }

    private float At(float[] values, int x, int y, int z) =>
        values[_patch.Extent.IndexOf(Math.Clamp(x, 0, _patch.Extent.Width - 1), Math.Clamp(y, 0, _patch.Extent.Height - 1), z)];

    /// <summary>A focus is the part of its hill that is at least half as high as its peak.</summary>
    private Spot Measure(int peak, List<int> hill, float[] heights, float[] values, float[] surface)
    {
        int area = 0;
        double sum = 0;
        foreach (int pixel in hill)
        {
            if (heights[pixel] >= heights[peak] / 2)
            {
                area++;
                sum += values[pixel] - surface[pixel];
            }
        }

        (int x, int y, int z) = _patch.PlaceOf(peak);
        return new Spot(_patch.Left + x, _patch.Top + y, _patch.Front + z, area, sum);
    }
}
