using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>The paper's advanced filtering: Otsu's threshold on the response of the gLoG or the mLoG bank.</summary>
internal sealed class LaplacianSegmenter : ISegmenter
{
    // The bank is far smoother than this grid, and its cost grows with the fourth power of the radius.
    private const double WorkingRadius = 5;

    private readonly LaplacianBank _bank;
    private readonly float _threshold;

    public LaplacianSegmenter(NuclearSignal signal, Survey survey, bool roundOnly, ParallelOptions parallel)
    {
        Binning = Binning.UpTo(survey.Radius / WorkingRadius, VoxelSpacing.Cubic, signal.Extent) with { Z = 1 };
        _bank = new LaplacianBank(survey.Radius / Binning.X, roundOnly);
        _threshold = Statistics.Otsu(TileSampler.Sample(signal, this, Respond, parallel)) ?? float.MaxValue;
    }

    public Binning Binning { get; }

    public double Reach => (_bank.Reach + 1) * Binning.X;

    public int Alignment => Binning.X;

    public double SmallestHole => 15;

    public double SmallestObject => 15;

    public double Load => 1;

    public int[] Segment(Plane tile) => Binning.Enlarge(Excess(tile), tile.Extent).Above(0);

    /// <summary>How far the response lies above the threshold, on the binned grid.</summary>
    public Plane Excess(Plane tile)
    {
        Plane response = Respond(tile);
        TensorPrimitives.Subtract(response.Values, _threshold, response.Values);
        return response;
    }

    // A negative response means only "no nucleus". Left in, the troughs would draw the threshold below plain background.
    private Plane Respond(Plane tile)
    {
        Plane response = _bank.Apply(Binning.Shrink(tile));
        TensorPrimitives.Max(response.Values, 0, response.Values);
        return response;
    }
}
