namespace Salr.ML.Imaging;

/// <summary>
/// A nucleus's centre in pixels, with 0 at the middle of the first. X is the column, Y the row and Z the plane.
/// </summary>
/// <param name="X">The column.</param>
/// <param name="Y">The row.</param>
/// <param name="Z">The plane; 0 in a 2-D image.</param>
public readonly record struct NucleusCenter(double X, double Y, double Z = 0);

/// <summary>Scores found nuclei against true ones, so that you can check a method or a setting on your own data.</summary>
public static class NucleiScores
{
    /// <summary>
    /// The F1 score of two label images, in which two nuclei match when their intersection over union is above a half.
    /// Zero is the background, and the numbers need not agree or be consecutive. Two empty images score 1.
    /// </summary>
    /// <param name="found">The found labels.</param>
    /// <param name="truth">The true labels, pixel for pixel.</param>
    /// <exception cref="ArgumentException">The images differ in length.</exception>
    public static double ObjectF1(ReadOnlySpan<int> found, ReadOnlySpan<int> truth)
    {
        if (found.Length != truth.Length)
        {
            throw new ArgumentException(
                $"The found labels have {found.Length} pixels, but the true ones have {truth.Length}.", nameof(truth));
        }

        var foundAreas = new Dictionary<int, long>();
        var trueAreas = new Dictionary<int, long>();
        Dictionary<(int Found, int True), long> overlaps = Overlaps(found, truth);
        foreach (((int foundLabel, int trueLabel), long area) in overlaps)
        {
            foundAreas[foundLabel] = foundAreas.GetValueOrDefault(foundLabel) + area;
            trueAreas[trueLabel] = trueAreas.GetValueOrDefault(trueLabel) + area;
        }

        // Above a half, no nucleus can match two, so there is no assignment to solve.
        int matches = overlaps.Count(pair => pair.Key is { Found: not 0, True: not 0 }
            && 3 * pair.Value > foundAreas[pair.Key.Found] + trueAreas[pair.Key.True]);
        int nuclei = foundAreas.Keys.Count(label => label != 0) + trueAreas.Keys.Count(label => label != 0);
        return nuclei == 0 ? 1 : 2.0 * matches / nuclei;
    }

    /// <summary>
    /// Matches found centres to true ones clump by clump, as the SALR paper does. A centre that lies on the background
    /// counts for the nearest clump.
    /// </summary>
    /// <param name="mask">The clumps, x fastest and z slowest. Any non-zero pixel is foreground.</param>
    /// <param name="width">The mask's columns.</param>
    /// <param name="height">The mask's rows. The number of planes follows from its length.</param>
    /// <param name="found">The found centres.</param>
    /// <param name="truth">The true centres.</param>
    /// <exception cref="ArgumentException">
    /// The size does not fit the mask, a centre is not finite, or there are centres but no clump.
    /// </exception>
    public static CenterComparison CompareCenters(
        ReadOnlySpan<byte> mask, int width, int height, IEnumerable<NucleusCenter> found, IEnumerable<NucleusCenter> truth)
    {
        ArgumentNullException.ThrowIfNull(found);
        ArgumentNullException.ThrowIfNull(truth);
        Guard.AtLeast(width, 1, nameof(width));
        Guard.AtLeast(height, 1, nameof(height));
        long plane = (long)width * height;
        if (mask.Length == 0 || mask.Length % plane != 0)
        {
            throw new ArgumentException(
                $"The mask has {mask.Length} pixels, which is no whole number of {width} x {height} planes.", nameof(mask));
        }

        var clumps = new ClumpLocator(mask, new MaskGrid(width, height, (int)(mask.Length / plane)));
        return CenterComparison.Of(
            clumps.Count,
            found.ToLookup(center => clumps.Locate(center, nameof(found))),
            truth.ToLookup(center => clumps.Locate(center, nameof(truth))));
    }

    private static Dictionary<(int Found, int True), long> Overlaps(ReadOnlySpan<int> found, ReadOnlySpan<int> truth)
    {
        var overlaps = new Dictionary<(int Found, int True), long>();
        for (int start = 0, end = 0; start < found.Length; start = end)
        {
            while (end < found.Length && found[end] == found[start] && truth[end] == truth[start])
            {
                end++;
            }

            overlaps[(found[start], truth[start])] = overlaps.GetValueOrDefault((found[start], truth[start])) + end - start;
        }

        return overlaps;
    }
}
