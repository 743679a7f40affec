using System.Numerics;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging;

/// <summary>The watershed's seeds: the peaks of a clump's depth. They cost little, and serve where every neck is plain.</summary>
internal static class PeakSeeds
{
    /// <summary>In radii. Less leaves several peaks along one long nucleus, and more joins close ones.</summary>
    private const double Blur = 0.15;

    /// <summary>Peaks that lie closer than this share of their depth are one.</summary>
    private const float SameTop = 0.4f;

    /// <summary>Bounds the time that is spent on the peaks of noise.</summary>
    private const int MostPeaks = 400;

    public static Ellipsoid[] Of(MeasuredPatch clump, float scale)
    {
        Patch patch = clump.Patch;
        float[] smooth = Gaussian.BlurPatch(clump.Depths, patch.Grid, Blur * scale);
        for (int cell = 0; cell < smooth.Length; cell++)
        {
            smooth[cell] *= patch.Inside[cell];
        }

        var seeds = new List<Ellipsoid>();
        foreach (int cell in DepthPeaks.Find(smooth, patch.Grid).Take(MostPeaks))
        {
            // A flat top has a peak in each of its cells.
            Ellipsoid seed = clump.InscribedAt(patch.PositionOf(cell));
            if (!seeds.Exists(other => Vector3.Distance(other.Center, seed.Center) < SameTop * seed.Radius))
            {
                seeds.Add(seed);
            }
        }

        return [.. seeds];
    }
}
