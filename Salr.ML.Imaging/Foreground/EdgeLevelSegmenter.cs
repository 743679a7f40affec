using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// Thresholds each pixel at the brightness of the edges around it, after Yanowitz and Bruckstein, so that a dim nucleus
/// and a bright one are each outlined on their own slope. Lengths are in nuclear radii and levels in nuclear contrasts.
/// </summary>
internal sealed class EdgeLevelSegmenter : ISegmenter
{
    private readonly Survey _survey;
    private readonly VoxelSpacing _spacing;
    private readonly Binning _coarse;
    private readonly double _sigma;
    private readonly float _noise;

    public EdgeLevelSegmenter(Survey survey, Extent extent, VoxelSpacing spacing, Stain stain)
    {
        _survey = survey;
        Binning = Binning.UpTo(survey.Radius / 6f, spacing, extent);
        _spacing = Binning.Coarsen(spacing);
        _coarse = Binning.UpTo(survey.Radius * 0.5f, _spacing, extent);
        double binnedNoise = survey.Noise / survey.Contrast / Math.Sqrt(Binning.X * Binning.Y * Binning.Z);
        double Left(double sigma) => binnedNoise * Gaussian.NoiseGain(sigma, _spacing, extent.IsStack);
        _sigma = 0.08f * survey.Radius;
        while (Left(_sigma) > 0.025f && _sigma < 0.3f * survey.Radius)
        {
            _sigma *= 1.1;
        }

        _noise = (float)Left(_sigma);
        double typicalSize = EqualBall.Size(survey.Radius, spacing, extent.IsStack);
        SmallestHole = 0.6f * typicalSize;
        SmallestObject = Math.Max(8f, 0.04f * (extent.IsStack ? 0.5f : 1) * typicalSize);
    }

    public Binning Binning { get; }

    public double Reach => 10 * _survey.Radius;

    public int Alignment => Binning.X * _coarse.X;

    public double SmallestHole { get; }

    public double SmallestObject { get; }


    public Segmentation Segment(Plane tile)
    {
        Plane height = HeightOverBackground(tile);
        Plane level = Compress(height);
        Plane slope = Gradient.Squared(level, _spacing);
        Plane excess = EdgeLevel(level, slope);
        float floor = Math.Max(0.1f, 4f * _noise);
        TensorPrimitives.Multiply(excess.Values, 0.95f, excess.Values);
        TensorPrimitives.Max(excess.Values, floor / (floor + 1.5f), excess.Values);
        TensorPrimitives.Subtract(level.Values, excess.Values, excess.Values);

        Plane landscape = Gaussian.Blur(height, 0.15f * _survey.Radius, _spacing);
        int[] pieces = Basins.Label(landscape, excess, out int count);
        var graph = new PieceGraph(pieces, count, landscape, height, slope, _spacing, _survey.Radius);
        graph.JoinAcrossShallowValleys();
        graph.Relabel(pieces, 7f * _noise);
        return new Segmentation(excess, pieces);
    }

    private Plane HeightOverBackground(Plane tile)
    {
        Plane smooth = Gaussian.Blur(Binning.Shrink(Morphology.Despeckle(tile)), _sigma, _spacing);
        VoxelSpacing coarseSpacing = _coarse.Coarsen(_spacing);
        Plane opened = Morphology.Open(_coarse.Shrink(smooth), (int)Math.Ceiling(2.5f * _survey.Radius / coarseSpacing.X));
        Plane background = _coarse.Enlarge(Gaussian.Blur(opened, 0.7f * _survey.Radius, coarseSpacing), smooth.Extent);
        float[] height = smooth.Values;
        TensorPrimitives.Subtract(height, background.Values, height);
        TensorPrimitives.Max(height, 0, height);
        TensorPrimitives.Divide(height, _survey.Contrast, height);
        return smooth;
    }

    private static Plane Compress(Plane height)
    {
        var level = new Plane(height.Extent);
        TensorPrimitives.Add(height.Values, 1.5f, level.Values);
        TensorPrimitives.Divide(height.Values, level.Values, level.Values);
        return level;
    }

    private Plane EdgeLevel(Plane level, Plane slope)
    {
        var weighted = new Plane(level.Extent);
        var weight = new Plane(level.Extent);
        slope.Values.CopyTo(weight.Values, 0);
        for (int i = 2; i < 2f; i++)
        {
            TensorPrimitives.Sqrt(slope.Values, weighted.Values);
            TensorPrimitives.Multiply(weight.Values, weighted.Values, weight.Values);
        }

        TensorPrimitives.Multiply(weight.Values, level.Values, weighted.Values);
        Plane sums = Spread(weighted);
        Plane weights = Spread(weight);
        TensorPrimitives.Add(weights.Values, 1e-30f, weights.Values);
        TensorPrimitives.Divide(sums.Values, weights.Values, sums.Values);
        return _coarse.Enlarge(sums, level.Extent);
    }

    private Plane Spread(Plane values)
    {
        VoxelSpacing spacing = _coarse.Coarsen(_spacing);
        Plane near = Gaussian.Blur(_coarse.Shrink(values), 0.5f * _survey.Radius, spacing);
        Plane far = Gaussian.Blur(near, 1.5f * _survey.Radius, spacing);
        TensorPrimitives.MultiplyAdd(far.Values, 0.3f, near.Values, near.Values);
        return near;
    }
}
