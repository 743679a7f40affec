using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging;

/// <summary>The watershed's seeds: the peaks of a clump's depth. They cost little, and serve where every neck is plain.</summary>
internal static class PeakSeeds
{
    /// <summary>In radii. Less leaves several peaks along one long nucleus, and more joins close ones.</summary>
    private const double Blur = 0.15;

    public static Ellipsoid[] Of(MeasuredPatch clump, float scale)
    {
        Patch patch = clump.Patch;
        float[] smooth = Gaussian.BlurPatch(clump.Depths, patch.Grid, Blur * scale);
        for (int cell = 0; cell < smooth.Length; cell++)
        {
            smooth[cell] *= patch.Inside[cell];
        }

        return [.. DepthPeaks.Find(smooth, patch.Grid).Select(patch.PositionOf).Select(clump.InscribedAt)];
    }
}
