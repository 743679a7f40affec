namespace Salr.ML.Imaging.Measuring;

/// <summary>Shares pixels out among the peaks that they lie under, and joins peaks that only a shallow dip parts.</summary>
internal static class Hills
{
    /// <summary>Each hill's pixels, its peak first.</summary>
    /// <param name="patch">Where the pixels lie.</param>
    /// <param name="pixels">The pixels to share out. They are reordered.</param>
    /// <param name="heights">The height of every pixel of the patch.</param>
    /// <param name="leastDip">From the height of the lower of two peaks, the dip that keeps them apart.</param>
    public static List<int>[] Of(NucleusPatch patch, int[] pixels, float[] heights, Func<float, double> leastDip)
    {
        Array.Sort(Array.ConvertAll(pixels, pixel => -heights[pixel]), pixels);

        // A set's root is its lowest member, which in this order is its peak.
        var sets = new DisjointSets(pixels.Length);
        var ranks = new int[heights.Length];
        Array.Fill(ranks, int.MaxValue);
        var above = new List<int>();
        for (int rank = 0; rank < pixels.Length; rank++)
        {
            FindHigherNeighbours(patch, pixels[rank], ranks, above);
            ranks[pixels[rank]] = rank;
            if (above.Count > 0)
            {
                sets.Join(rank, above.Min());
            }

            foreach (int neighbour in above)
            {
                float lowerPeak = heights[pixels[Math.Max(sets.Find(rank), sets.Find(neighbour))]];
                if (lowerPeak - heights[pixels[rank]] <= leastDip(lowerPeak))
                {
                    sets.Join(rank, neighbour);
                }
            }
        }

        int[] numbers = sets.Number(out int count);
        List<int>[] hills = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        for (int rank = 0; rank < pixels.Length; rank++)
        {
            hills[numbers[rank]].Add(pixels[rank]);
        }

        return hills;
    }

    private static void FindHigherNeighbours(NucleusPatch patch, int pixel, int[] ranks, List<int> found)
    {
        Extent extent = patch.Extent;
        (int x, int y, int z) = patch.PlaceOf(pixel);
        found.Clear();
        for (int slice = Math.Max(0, z - 1); slice <= Math.Min(extent.Depth - 1, z + 1); slice++)
        {
            for (int row = Math.Max(0, y - 1); row <= Math.Min(extent.Height - 1, y + 1); row++)
            {
                for (int column = Math.Max(0, x - 1); column <= Math.Min(extent.Width - 1, x + 1); column++)
                {
                    if (ranks[extent.IndexOf(column, row, slice)] is < int.MaxValue and int rank)
                    {
                        found.Add(rank);
                    }
                }
            }
        }
    }
}
