using System.Runtime.InteropServices;

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// The noise of a pixel, from Immerkær's (1996) second difference along both axes. Slopes, straight edges and spots of a
/// few pixels hardly move it.
/// </summary>
internal static class PixelNoise
{
    /// <summary>This many differences give a deviation to within a twentieth.</summary>
    public const int EnoughSamples = 512;

    private const double MedianOfAbsoluteNormal = 0.6745;

    /// <summary>The difference at a pixel that has all eight neighbours. Its deviation is that of white noise.</summary>
    public static float Difference(ReadOnlySpan<float> values, int at, int width)
    {
        static float Along(ReadOnlySpan<float> values, int at) => values[at - 1] - (2 * values[at]) + values[at + 1];
        return (Along(values, at - width) - (2 * Along(values, at)) + Along(values, at + width)) / 6;
    }

    /// <summary>The deviation of some differences, or 0 if there are none. It reorders them.</summary>
    public static double Deviation(List<float> differences)
    {
        for (int i = 0; i < differences.Count; i++)
        {
            differences[i] = Math.Abs(differences[i]);
        }

        differences.RemoveAll(float.IsNaN);
        return Ranks.Quantile(CollectionsMarshal.AsSpan(differences), 0.5) / MedianOfAbsoluteNormal;
    }

    public static double Within(NucleusPatch patch, float[] values)
    {
        Extent extent = patch.Extent;
        var differences = new List<float>();
        int step = 1 + (patch.Pixels.Length / (2 * EnoughSamples));
        for (int i = 0; i < patch.Pixels.Length; i += step)
        {
            int pixel = patch.Pixels[i];
            (int x, int y, _) = patch.PlaceOf(pixel);
            if (x > 0 && y > 0 && x < extent.Width - 1 && y < extent.Height - 1)
            {
                differences.Add(Difference(values, pixel, extent.Width));
            }
        }

        return Deviation(differences);
    }

    /// <summary>
    /// The noise between the nuclei, taken from sums of three by three pixels. Where neighbouring pixels share their noise,
    /// as after interpolation, this is the white noise that would look the same once blurred.
    /// </summary>
    public static double Between(Samples channel, byte[] nuclei, MaskGrid grid)
    {
        const int Side = 9;
        var random = new SeededRandom(0);
        var differences = new List<float>();
        Span<float> row = stackalloc float[Side];
        Span<float> sums = stackalloc float[Side];
        for (int attempt = 0; attempt < EnoughSamples && Math.Min(grid.Width, grid.Height) >= Side; attempt++)
        {
            int corner =
                grid.IndexOf(random.Next(grid.Width - Side + 1), random.Next(grid.Height - Side + 1), random.Next(grid.Depth));
            sums.Clear();
            int y = 0;
            for (; y < Side && !nuclei.AsSpan(corner + (y * grid.Width), Side).ContainsAnyExcept((byte)0); y++)
            {
                channel.CopyTo(corner + (y * grid.Width), row);
                for (int x = 0; x < Side; x++)
                {
                    sums[(3 * (y / 3)) + (x / 3)] += row[x] / 3;
                }
            }

            if (y == Side)
            {
                differences.Add(Difference(sums, at: 4, width: 3));
            }
        }

        return Deviation(differences);
    }
}
