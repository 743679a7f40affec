using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// How unevenly a stain fills a nucleus. Each measure is a ratio, and each length a share of the radius, so that neither
/// gain nor magnification moves them.
/// </summary>
internal sealed class Texture
{
    private const double FinestInRadii = 1.0 / 16;
    private const double FinestInPixels = 0.7;

    /// <summary>A large nucleus is blurred in bins, of which the finest blur must be this many wide to lose no grain.</summary>
    private const double FinestInBins = 1.2;

    // As shares of the greatest depth. The outline's own slope is no grain, so grain is measured inside it.
    private const double OutlineDepth = 0.25;
    private const double RimDepth = 1.0 / 3;

    private readonly NucleusPatch _patch;
    private readonly float _rimDepth;
    private readonly VoxelSpacing _binSpacing;
    private readonly double[] _widths;

    // The pixels inside the outline and the bin of each; each bin's number of them; and those numbers, blurred.
    private readonly int[] _inner;
    private readonly int[] _bins;
    private readonly Plane _counts;
    private readonly float[][] _weights;

    public Texture(NucleusPatch patch)
    {
        _patch = patch;
        double deepest = Math.Min(TensorPrimitives.Max<float>(patch.Depth), float.MaxValue);
        _inner = patch.PixelsAbove(patch.Depth, OutlineDepth * deepest);
        _rimDepth = (float)(RimDepth * deepest);
        double finest = Math.Max(FinestInPixels, FinestInRadii * patch.Radius);
        int Side(double step) => Math.Max(1, (int)(finest / FinestInBins / step));
        (int wide, int high, int deep) = (Side(1), Side(patch.Spacing.Y), Side(patch.Spacing.Z));
        _binSpacing = new VoxelSpacing(deep * patch.Spacing.Z, high * patch.Spacing.Y, wide);

        // Binning is a blur of its own.
        double binned = ((wide * wide) - 1) / 12.0;
        _widths = [.. Enumerable.Range(0, 3).Select(octave => Math.Sqrt(Math.Pow(finest * (1 << octave), 2) - binned))];
        (_counts, _bins) = CountInBins(wide, high, deep);
        _weights = Array.ConvertAll(_widths, width => Gaussian.Blur(_counts, width, _binSpacing).Values);
    }

    public static string[] Names { get; } = ["texture_fine", "texture_coarse", "texture_contrast", "texture_rim"];

    /// <summary>The measures, in the order of <see cref="Names"/>.</summary>
    /// <param name="values">The channel, less its background.</param>
    public double[] Of(Plane values)
    {
        var sums = new Plane(_counts.Extent);
        for (int i = 0; i < _inner.Length; i++)
        {
            sums.Values[_bins[i]] += values.Values[_inner[i]];
        }

        float[][] blurred = [.. _widths.Zip(_weights, (width, weights) => Blur(sums, width, weights))];
        float mean = TensorPrimitives.Sum<float>(sums.Values) / _inner.Length;
        var flat = new float[sums.Values.Length];
        Array.Fill(flat, mean);
        return
        [
            Distance(blurred[0], blurred[1]) / Math.Abs(mean),
            Distance(blurred[1], blurred[2]) / Math.Abs(mean),
            Distance(blurred[0], flat) / Math.Abs(mean),
            RimOverCenter(values.Values),
        ];
    }

    private (Plane Counts, int[] Bins) CountInBins(int wide, int high, int deep)
    {
        Extent whole = _patch.Extent;
        var counts = new Plane(
            new Extent(((whole.Width - 1) / wide) + 1, ((whole.Height - 1) / high) + 1, ((whole.Depth - 1) / deep) + 1));
        var bins = new int[_inner.Length];
        for (int row = 0, i = 0; row < whole.Rows; row++)
        {
            int first = counts.Extent.IndexOf(0, row % whole.Height / high, row / whole.Height / deep);
            for (int start = row * whole.Width; i < bins.Length && _inner[i] < start + whole.Width; i++)
            {
                bins[i] = first + ((_inner[i] - start) / wide);
                counts.Values[bins[i]]++;
            }
        }

        return (counts, bins);
    }

    private float[] Blur(Plane sums, double width, float[] weights)
    {
        float[] blurred = Gaussian.Blur(sums, width, _binSpacing).Values;
        TensorPrimitives.Divide(blurred, weights, blurred);
        return blurred;
    }

    /// <summary>The root mean square of a difference, over the pixels inside the outline.</summary>
    private double Distance(float[] first, float[] second)
    {
        float[] counts = _counts.Values;
        double squares = 0;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            double gap = first[bin] - second[bin];
            squares += counts[bin] > 0 ? counts[bin] * gap * gap : 0;
        }

        return Math.Sqrt(squares / _inner.Length);
    }

    private double RimOverCenter(float[] values)
    {
        float[] depth = _patch.Depth;
        (double Sum, int Count) rim = default;
        (double Sum, int Count) center = default;
        foreach (int pixel in _patch.Pixels)
        {
            ref (double Sum, int Count) part = ref depth[pixel] > _rimDepth ? ref center : ref rim;
            part = (part.Sum + values[pixel], part.Count + 1);
        }

        return rim.Sum / rim.Count / (center.Sum / center.Count);
    }
}
