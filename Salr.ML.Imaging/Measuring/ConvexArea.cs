namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// Counts the pixels whose centres lie in or on a region's convex hull. As in scikit-image, the hull passes through the
/// middles of the pixels' sides. Coordinates are doubled, which makes them whole and the arithmetic exact.
/// </summary>
internal static class ConvexArea
{
    public static long Of(MaskObject region)
    {
        // Each side is the same problem, once the left one is mirrored.
        int rows = region.MaxY - region.MinY + 1;
        long[] right = [.. Enumerable.Repeat(long.MinValue, (2 * rows) + 1)];
        long[] left = [.. right];
        foreach (PixelRun run in region.Runs)
        {
            int middle = (2 * (run.Y - region.MinY)) + 1;
            for (int y = middle - 1; y <= middle + 1; y++)
            {
                int bulge = y == middle ? 1 : 0;
                right[y] = Math.Max(right[y], (2L * (run.End - 1)) + bulge);
                left[y] = Math.Max(left[y], (-2L * run.X) + bulge);
            }
        }

        return SumOfLastColumns(right) + SumOfLastColumns(left) + rows;
    }

    /// <summary>
    /// Sums, over the pixel rows, the last column within the concave envelope of how far each half-row reaches.
    /// </summary>
    private static long SumOfLastColumns(long[] reach)
    {
        var corners = new List<int>();
        for (int y = 0; y < reach.Length; y++)
        {
            if (reach[y] == long.MinValue)
            {
                continue;
            }

            while (corners is [.., int a, int b] && (reach[b] - reach[a]) * (y - a) <= (reach[y] - reach[a]) * (b - a))
            {
                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add(y);
        }

        long sum = 0;
        foreach ((int a, int b) in corners.Zip(corners.Skip(1)))
        {
            for (int y = a | 1; y < b; y += 2)
            {
                sum += (long)Math.Floor(((reach[a] * (b - y)) + (reach[b] * (y - a))) / (2.0 * (b - a)));
            }
        }

        return sum;
    }
}
