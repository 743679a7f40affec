using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>The local maxima of a patch's distance transform.</summary>
internal static class DepthPeaks
{
    /// <summary>A peak is its own only if the depth sinks under this share of it on the way to a higher one.</summary>
    private const float HighestSaddle = 0.85f;

    /// <summary>Peaks further apart than this many depths are not compared.</summary>
    private const float Reach = 3;

    /// <summary>A peak under this share of the high ones is a spur of the outline.</summary>
    private const float LowestPeak = 0.4f;

    /// <summary>Bounds the time for comparing the peaks of noise.</summary>
    private const int MostPeaks = 5000;

    /// <summary>How many peaks a neck sets apart: a rough count of the object's nuclei, and at least 1.</summary>
    public static int Count(Patch patch, float[] depths)
    {
        int[] cells = [.. Find(depths, patch.Grid).OrderByDescending(cell => depths[cell])];
        float lowest = LowestPeak * depths[cells[cells.Length / 10]];
        Vector3[] places = [.. cells.TakeWhile(cell => depths[cell] >= lowest).Take(MostPeaks).Select(patch.PositionOf)];
        int count = 0;
        for (int peak = 0; peak < places.Length; peak++)
        {
            float depth = depths[cells[peak]];
            bool joined = false;
            for (int higher = peak - 1; higher >= 0 && !joined; higher--)
            {
                joined = Vector3.Distance(places[peak], places[higher]) < Reach * depths[cells[higher]]
                    && StaysAbove(HighestSaddle * depth, places[peak], places[higher], patch, depths);
            }

            count += joined ? 0 : 1;
        }

        return count;
    }

    /// <summary>The cells of the object that no neighbour, across a face or a corner, exceeds. The rim must be empty.</summary>
    public static List<int> Find(float[] depths, MaskGrid grid)
    {
        int plane = grid.Depth > 1 ? grid.Width * grid.Height : 0;
        int[] offsets = [.. Buckets.Around((0, 0, 0))
            .OrderBy(step => Math.Abs(step.X) + Math.Abs(step.Y) + Math.Abs(step.Z))
            .Select(step => step.X + (step.Y * grid.Width) + (step.Z * plane))
            .Distinct()
            .Skip(1)];
        var peaks = new List<int>();
        for (int cell = 0; cell < depths.Length; cell++)
        {
            if (depths[cell] > 0 && IsPeak(depths, cell, offsets))
            {
                peaks.Add(cell);
            }
        }

        return peaks;
    }

    private static bool StaysAbove(float level, Vector3 from, Vector3 to, Patch patch, float[] depths)
    {
        const int Steps = 8;
        for (int step = 1; step < Steps; step++)
        {
            // The nearest cell can lie half a cell off the ridge.
            if (depths[patch.IndexOf(Vector3.Lerp(from, to, (float)step / Steps))] + (0.3f * patch.Unit) < level)
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsPeak(float[] depths, int cell, int[] offsets)
    {
        foreach (int offset in offsets)
        {
            if (depths[cell + offset] > depths[cell])
            {
                return false;
            }
        }

        return true;
    }
}
