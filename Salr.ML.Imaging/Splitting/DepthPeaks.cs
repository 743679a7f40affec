namespace Salr.ML.Imaging;

/// <summary>The local maxima of a patch's distance transform.</summary>
internal static class DepthPeaks
{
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
