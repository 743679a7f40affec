using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Measuring;

/// <summary>A Gaussian blur that averages only some pixels, so that nothing outside them leaks in.</summary>
internal sealed class MaskedBlur
{
    private readonly int[] _pixels;
    private readonly double _sigma;
    private readonly VoxelSpacing _spacing;

    public MaskedBlur(NucleusPatch patch, int[] pixels, double sigma)
    {
        _pixels = pixels;
        _sigma = sigma;
        _spacing = patch.Spacing;
        var mask = new Plane(patch.Extent);
        foreach (int pixel in pixels)
        {
            mask.Values[pixel] = 1;
        }

        Weights = Gaussian.Blur(mask, sigma, _spacing).Values;
    }

    /// <summary>The share of the kernel that falls on the pixels: 1 deep among them, and about a half at their edge.</summary>
    public float[] Weights { get; }

    /// <summary>The blurred values, which have a meaning only at the pixels.</summary>
    public float[] Of(Plane values)
    {
        var masked = new Plane(values.Extent);
        foreach (int pixel in _pixels)
        {
            masked.Values[pixel] = values.Values[pixel];
        }

        float[] blurred = Gaussian.Blur(masked, _sigma, _spacing).Values;
        TensorPrimitives.Divide(blurred, Weights, blurred);
        return blurred;
    }
}
