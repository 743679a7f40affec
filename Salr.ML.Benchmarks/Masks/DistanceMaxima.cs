using System.Numerics;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>The paper's plainest rival: the local maxima of the smoothed distance transform are the centres.</summary>
internal static class DistanceMaxima
{
    /// <summary>In pixels, as the watershed peer has them.</summary>
    private const double Smoothing = 1;
    private const int Reach = 7;

    public static NucleusCenter[] Find(MarkedMask scene)
    {
        MaskObject[] clumps = ConnectedComponents.Objects(scene.Mask, scene.Grid);
        return [.. Workers.Of(null)
            .Map(clumps.Length, i => Find(new Patch(clumps[i], scene.Grid, Window.Of(scene.Grid), 0)))
            .SelectMany(found => found)];
    }

    private static List<NucleusCenter> Find(Patch patch)
    {
        float[] depths = Gaussian.BlurPatch(patch.Depths(), patch.Grid, Smoothing);
        var centers = new List<NucleusCenter>();
        for (int cell = 0; cell < depths.Length; cell++)
        {
            if (patch.Inside[cell] != 0 && IsHighest(depths, patch.Grid, cell, 1) && IsHighest(depths, patch.Grid, cell, Reach))
            {
                Vector3 position = patch.PositionOf(cell) + patch.Offset;
                centers.Add(new NucleusCenter(position.X, position.Y));
            }
        }

        return centers;
    }

    /// <summary>Of equal values, the first counts as the highest.</summary>
    private static bool IsHighest(float[] depths, MaskGrid grid, int cell, int reach)
    {
        (int y, int x) = Math.DivRem(cell, grid.Width);
        Window around = new Window(x, y, 0, x, y, 0).Grown(reach, grid);
        for (int row = around.MinY; row <= around.MaxY; row++)
        {
            for (int other = grid.IndexOf(around.MinX, row, 0); other <= grid.IndexOf(around.MaxX, row, 0); other++)
            {
                if (depths[other] > depths[cell] || (depths[other] == depths[cell] && other < cell))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
