using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// The paper's front end: a blur, then Otsu's threshold on the logarithm, block by block and near the global one.
/// </summary>
internal sealed class LogOtsuSegmenter : ISegmenter
{
    private const double Sigma = 1;

    // Larger blocks more surely hold both nuclei and background; smaller ones follow uneven light more closely.
    private const double BlockRadii = 10;

    // A block of background alone has a meaningless threshold, which these bounds on its ratio to the global one contain.
    private const float LowestRatio = 0.8f;
    private const float HighestRatio = 1.5f;

    // The logarithm starts this share of the range below the darkest pixel, or it would magnify the darkest noise.
    private const float Pedestal = 1f / 32;

    private readonly VoxelSpacing _spacing;
    private readonly float _darkest;
    private readonly float _zero;
    private readonly float _global;

    public LogOtsuSegmenter(NuclearSignal signal, Survey survey, VoxelSpacing spacing, ParallelOptions parallel)
    {
        _spacing = spacing;
        Alignment = (int)Math.Ceiling(BlockRadii * survey.Radius);
        float[] sample = TileSampler.Sample(signal, this, tile => Gaussian.Blur(tile, Sigma, spacing), parallel);
        Array.Sort(sample);
        _darkest = sample[0];
        _zero = _darkest - (Pedestal * Math.Max(survey.Contrast, sample[(int)(0.99 * sample.Length)] - _darkest));
        _global = Threshold(sample) ?? float.MaxValue / HighestRatio;
    }

    public double Load => 1;

    public double Reach => Alignment;

    public int Alignment { get; }

    public double SmallestHole => 15;

    public double SmallestObject => 15;

    public int[] Segment(Plane tile)
    {
        Plane smooth = Gaussian.Blur(tile, Sigma, _spacing);
        var blocks = new Binning(Alignment, Alignment, tile.Extent.Depth);
        Plane thresholds = new(blocks.Coarsen(tile.Extent));
        for (int block = 0; block < thresholds.Values.Length; block++)
        {
            (int y, int x) = Math.DivRem(block, thresholds.Extent.Width);
            float local = Threshold(ValuesOfBlock(smooth, x * Alignment, y * Alignment)) ?? _global;
            thresholds.Values[block] = _zero + Math.Clamp(local, LowestRatio * _global, HighestRatio * _global);
        }

        TensorPrimitives.Subtract(smooth.Values, blocks.Enlarge(thresholds, tile.Extent).Values, smooth.Values);
        return smooth.Above(0);
    }

    /// <summary>The threshold's height over the logarithm's zero. The blank padding of a mosaic is left out.</summary>
    private float? Threshold(IEnumerable<float> values) =>
        Statistics.Otsu([.. values.Where(value => value > _darkest).Select(value => MathF.Log(value - _zero))]) is { } cut
            ? MathF.Exp(cut)
            : null;

    // After the blur, every second pixel tells as much as all.
    private IEnumerable<float> ValuesOfBlock(Plane smooth, int left, int top)
    {
        Extent extent = smooth.Extent;
        for (int z = 0; z < extent.Depth; z++)
        {
            for (int y = top; y < Math.Min(extent.Height, top + Alignment); y += 2)
            {
                for (int x = left; x < Math.Min(extent.Width, left + Alignment); x += 2)
                {
                    yield return smooth.Values[extent.IndexOf(x, y, z)];
                }
            }
        }
    }
}
