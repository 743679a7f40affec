using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// Thresholds each pixel at the brightness of the edges around it, after Yanowitz and Bruckstein, so that a dim nucleus
/// and a bright one are each outlined on their own slope. Lengths are in nuclear radii and heights in nuclear contrasts.
/// </summary>
internal sealed class EdgeLevelSegmenter : ISegmenter
{
    // Images are binned for as long as a radius keeps this many pixels. Fewer is faster, and loses narrow valleys.
    private const double WorkingRadius = 6;

    // The background and the threshold vary slowly, and are worked out on cells up to this wide.
    private const double CellWidth = 0.6;

    // The blur grows until the noise is down to this, or until it would begin to melt nuclei.
    private const double ToleratedNoise = 0.04;
    private const double MostBlur = 0.3;

    // What a square of this half-width fits under is background. Less follows uneven light better, and hollows out clumps.
    private const double BackgroundReach = 2.5;
    private const double BackgroundBlur = 0.7;

    // Whatever rises this far over the local mean is a nucleus, and no part of the haze.
    private const float HighestHaze = 0.3f;

    // Heights are compressed from about here up, so that a bright nucleus's edge does not drown a dim neighbour's.
    private const float Knee = 1.5f;

    // A wider, weaker say for edges gives the middles of large nuclei and the open background a threshold too.
    private const double FarEdgeWidth = 1.5;
    private const float FarEdgeWeight = 0.3f;

    // The border of blank padding is no true edge, but in a drawn image it is the only one there is.
    private const float PaddingEdgeWeight = 0.02f;

    // No threshold lies under either of these, and no object peaks under the third: the last two in deviations of the noise.
    private const float LowestHeight = 0.1f;
    private const float LowestThreshold = 4;
    private const float LowestPeak = 7;

    // In smoothing the outline, all that lies further than this from the threshold counts alike.
    private const float SureExcess = 0.065f;

    // Peaks and edges are judged at this blur. Less keeps more valleys, and makes more basins to join.
    private const double LandscapeBlur = 0.15;

    // As shares of a typical nucleus: the largest hole that is a nucleolus, and the smallest object that is no speck.
    private const double HoleShare = 0.6;
    private const double SpeckShare = 0.1;
    private const double SpeckShareInStack = 0.03;
    private const int FewestPixels = 8;

    private readonly Survey _survey;
    private readonly EdgeLevelProfile _profile;
    private readonly VoxelSpacing _spacing;
    private readonly Binning _cells;
    private readonly double _blur;
    private readonly float _noise;

    public EdgeLevelSegmenter(Survey survey, Extent extent, VoxelSpacing spacing, Stain stain)
    {
        _survey = survey;
        _profile = EdgeLevelProfile.For(stain, extent);
        Binning = Binning.UpTo(survey.Radius / WorkingRadius, spacing, extent);
        _spacing = Binning.Coarsen(spacing);
        _cells = Binning.UpTo(survey.Radius * CellWidth, _spacing, extent);

        double binnedNoise = survey.Noise / survey.Contrast / Math.Sqrt(Binning.X * Binning.Y * Binning.Z);
        double NoiseAfter(double blur) => binnedNoise * Gaussian.NoiseGain(blur * survey.Radius, _spacing, extent.IsStack);
        _blur = _profile.Blur;
        while (NoiseAfter(_blur) > ToleratedNoise && _blur < MostBlur)
        {
            _blur *= 1.1;
        }

        _noise = (float)NoiseAfter(_blur);
        double typicalSize = EqualBall.Size(survey.Radius, spacing, extent.IsStack);
        SmallestHole = HoleShare * typicalSize;
        SmallestObject = Math.Max(FewestPixels, (extent.IsStack ? SpeckShareInStack : SpeckShare) * typicalSize);
    }

    public Binning Binning { get; }

    public double Reach => 10 * _survey.Radius;

    public int Alignment => Binning.X * _cells.X;

    public double SmallestHole { get; }

    public double SmallestObject { get; }

    public Segmentation Segment(Plane tile)
    {
        Plane binned = Binning.Shrink(Morphology.Despeckle(tile));
        Plane height = HeightOverBackground(binned);
        Plane excess = ExcessOverEdges(height, binned);
        Plane landscape = Blur(height, LandscapeBlur);
        int[] labels = Basins.Label(landscape, excess, out int count);
        Piece[] pieces = Piece.Measure(labels, count, height, landscape, _spacing);
        var graph = new PieceGraph(pieces, _spacing, tile.Extent.IsStack, _survey.Radius);
        graph.JoinAcrossValleysUnder(_profile.ShallowestValley);
        graph.Relabel(labels, LowestPeak * _noise, _profile.WeakestEdge);
        return new Segmentation(excess, labels);
    }

    private Plane HeightOverBackground(Plane binned)
    {
        Plane height = Blur(binned, _blur);
        float[] values = height.Values;
        if (_survey.Padding is { } padding)
        {
            TensorPrimitives.Max(values, padding.Background, values);
        }

        TensorPrimitives.Subtract(values, _cells.Enlarge(Background(_cells.Shrink(height)), height.Extent).Values, values);
        TensorPrimitives.Max(values, 0, values);
        TensorPrimitives.Divide(values, _survey.Contrast, values);
        return height;
    }

    private Plane Background(Plane cells)
    {
        int reach = (int)Math.Ceiling(BackgroundReach * _survey.Radius / (_spacing.X * _cells.X));
        Plane background = BlurCells(Morphology.Open(cells, reach), BackgroundBlur);
        if (_profile.HazeWidth is { } width)
        {
            Plane capped = BlurCells(cells, width);
            TensorPrimitives.Add(capped.Values, HighestHaze * _survey.Contrast, capped.Values);
            TensorPrimitives.Min(capped.Values, cells.Values, capped.Values);
            TensorPrimitives.Max(background.Values, BlurCells(capped, width).Values, background.Values);
        }

        return background;
    }

    private Plane ExcessOverEdges(Plane height, Plane binned)
    {
        var level = new Plane(height.Extent);
        TensorPrimitives.Add(height.Values, Knee, level.Values);
        TensorPrimitives.Divide(height.Values, level.Values, level.Values);

        float[] threshold = LevelOfEdges(level, EdgeWeights(level, binned)).Values;
        float lowest = Math.Max(LowestHeight, LowestThreshold * _noise);
        TensorPrimitives.Multiply(threshold, _profile.LevelShare, threshold);
        TensorPrimitives.Max(threshold, lowest / (lowest + Knee), threshold);
        TensorPrimitives.Subtract(level.Values, threshold, level.Values);
        if (_profile.OutlineSmoothing is not { } smoothing)
        {
            return level;
        }

        TensorPrimitives.Clamp(level.Values, -SureExcess, SureExcess, level.Values);
        return Blur(level, smoothing);
    }

    private Plane EdgeWeights(Plane level, Plane binned)
    {
        Plane weights = Gradient.Squared(level, _spacing);
        if (_survey.Padding is { } padding)
        {
            var discount = new Plane(binned.Extent);
            for (int i = 0; i < discount.Values.Length; i++)
            {
                discount.Values[i] = binned.Values[i] <= padding.Value ? 1 - PaddingEdgeWeight : 0;
            }

            float[] share = Morphology.Dilate(discount, (int)Math.Ceiling(2 * _blur * _survey.Radius / _spacing.X) + 1).Values;
            TensorPrimitives.Subtract(1, share, share);
            TensorPrimitives.Multiply(weights.Values, share, weights.Values);
        }

        return weights;
    }

    /// <summary>The local mean of the level, weighted by the square of its slope. The weights are used up.</summary>
    private Plane LevelOfEdges(Plane level, Plane weights)
    {
        Plane? brightness = _profile.FairLevel is { } fair ? SquaredBrightness(level, fair) : null;
        Plane totalWeights = Spread(weights, brightness);
        TensorPrimitives.Multiply(weights.Values, level.Values, weights.Values);
        Plane means = Spread(weights, brightness);
        TensorPrimitives.Max(totalWeights.Values, float.Epsilon, totalWeights.Values);
        TensorPrimitives.Divide(means.Values, totalWeights.Values, means.Values);
        return _cells.Enlarge(means, level.Extent);
    }

    private Plane SquaredBrightness(Plane level, float least)
    {
        Plane brightness = Morphology.Dilate(_cells.Shrink(level), 1);
        TensorPrimitives.Add(brightness.Values, least, brightness.Values);
        TensorPrimitives.Multiply(brightness.Values, brightness.Values, brightness.Values);
        return brightness;
    }

    private Plane Spread(Plane values, Plane? divisors)
    {
        Plane cells = _cells.Shrink(values);
        if (divisors is not null)
        {
            var divided = new Plane(cells.Extent);
            TensorPrimitives.Divide(cells.Values, divisors.Values, divided.Values);
            cells = divided;
        }

        Plane near = BlurCells(cells, _profile.EdgeWidth);
        TensorPrimitives.MultiplyAdd(BlurCells(near, FarEdgeWidth).Values, FarEdgeWeight, near.Values, near.Values);
        return near;
    }

    private Plane Blur(Plane pixels, double radii) => Gaussian.Blur(pixels, radii * _survey.Radius, _spacing);

    private Plane BlurCells(Plane cells, double radii) => Gaussian.Blur(cells, radii * _survey.Radius, _cells.Coarsen(_spacing));
}
