using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>Divides a foreground among its peaks, by steepest ascent. It needs no sorting, unlike a flooding watershed.</summary>
internal static class Basins
{
    /// <summary>Numbers the basins from 1 where the excess is above 0, and leaves the rest at 0.</summary>
    public static int[] Label(Plane landscape, Plane excess, out int count)
    {
        // Until its basin is known, a pixel holds the complement of its uphill neighbour's index.
        Extent extent = landscape.Extent;
        float[] inside = excess.Values;
        var labels = Scratch.Rent<int>(extent.Count);
        count = 0;
        for (int row = 0, i = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            for (int x = 0; x < extent.Width; x++, i++)
            {
                if (inside[i] > 0)
                {
                    int uphill = Uphill(landscape.Values, inside, extent, i, x, y, z);
                    labels[i] = uphill == i ? ++count : ~uphill;
                }
            }
        }

        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] < 0)
            {
                FollowToPeak(labels, i);
            }
        }

        return labels;
    }

    private static int Uphill(float[] heights, float[] inside, Extent extent, int i, int x, int y, int z)
    {
        int best = i;
        best = x > 0 ? Higher(heights, inside, best, i - 1) : best;
        best = x < extent.Width - 1 ? Higher(heights, inside, best, i + 1) : best;
        best = y > 0 ? Higher(heights, inside, best, i - extent.Width) : best;
        best = y < extent.Height - 1 ? Higher(heights, inside, best, i + extent.Width) : best;
        best = z > 0 ? Higher(heights, inside, best, i - extent.SliceCount) : best;
        return z < extent.Depth - 1 ? Higher(heights, inside, best, i + extent.SliceCount) : best;
    }

    // Ties go to the earlier pixel, so that a saturated plateau drains one way and no path can loop.
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private static int Higher(float[] heights, float[] inside, int best, int other) =>
        inside[other] > 0 && (other < best ? heights[other] >= heights[best] : heights[other] > heights[best]) ? other : best;

    private static void FollowToPeak(int[] labels, int start)
    {
        int end = start;
        while (labels[end] < 0)
        {
            end = ~labels[end];
        }

        for (int i = start; i != end;)
        {
            int next = ~labels[i];
            labels[i] = labels[end];
            i = next;
        }
    }
}
