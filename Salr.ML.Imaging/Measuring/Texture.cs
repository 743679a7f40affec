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

    // As shares of the greatest depth. The outline's own slope is no grain, so grain is measured inside it.
    private const double OutlineDepth = 0.25;
    private const double RimDepth = 1.0 / 3;

    private readonly NucleusPatch _patch;
    private readonly int[] _inner;
    private readonly int[] _center;
    private readonly MaskedBlur[] _blurs;

    public Texture(NucleusPatch patch)
    {
        _patch = patch;
        double deepest = Math.Min(TensorPrimitives.Max<float>(patch.Depth), float.MaxValue);
        _inner = patch.DeeperThan(OutlineDepth * deepest);
        _center = patch.DeeperThan(RimDepth * deepest);
        double finest = Math.Max(FinestInPixels, FinestInRadii * patch.Radius);
        _blurs = [.. Enumerable.Range(0, 3).Select(octave => new MaskedBlur(patch, _inner, finest * (1 << octave)))];
    }

    public static string[] Names { get; } = ["texture_fine", "texture_coarse", "texture_contrast", "texture_rim"];

    /// <summary>The measures, in the order of <see cref="Names"/>.</summary>
    /// <param name="values">The channel, less its background.</param>
    public double[] Of(Plane values)
    {
        float[][] blurred = Array.ConvertAll(_blurs, blur => blur.Of(values));
        float[] inner = Array.ConvertAll(_inner, pixel => blurred[0][pixel]);
        double mean = Math.Abs(Sum(values.Values, _inner) / _inner.Length);
        double center = Sum(values.Values, _center);
        double rim = (Sum(values.Values, _patch.Pixels) - center) / (_patch.Pixels.Length - _center.Length);
        return
        [
            Grain(blurred[0], blurred[1]) / mean,
            Grain(blurred[1], blurred[2]) / mean,
            TensorPrimitives.StdDev<float>(inner) / mean,
            rim / (center / _center.Length),
        ];
    }

    private static double Sum(float[] values, int[] pixels)
    {
        double sum = 0;
        foreach (int pixel in pixels)
        {
            sum += values[pixel];
        }

        return sum;
    }

    /// <summary>The root mean square of what one blur keeps and a wider one loses.</summary>
    private double Grain(float[] narrow, float[] wide)
    {
        double squares = 0;
        foreach (int pixel in _inner)
        {
            squares += (narrow[pixel] - wide[pixel]) * (double)(narrow[pixel] - wide[pixel]);
        }

        return Math.Sqrt(squares / _inner.Length);
    }
}
