using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>The three scales of an image, in which every other length and level is expressed.</summary>
/// <param name="Radius">Of a typical nucleus, in pixel widths.</param>
/// <param name="Contrast">Of a typical nucleus over its surroundings.</param>
/// <param name="Noise">The standard deviation of one pixel's noise.</param>
internal sealed record Survey(double Radius, float Contrast, float Noise)
{
    private const int WindowSide = 1024;
    private const int MostSlices = 16;
    private const int NoiseSamples = 4096;

    /// <summary>Surveys an image, or gives null if nothing in it stands out from the noise.</summary>
    public static Survey? Of(NuclearSignal signal, double? radius, ParallelOptions parallel)
    {
        Window[] windows = [.. Windows(signal.Extent)];
        var found = new (List<Blob> Blobs, float Noise)[windows.Length];
        Parallel.For(0, windows.Length, parallel, i => found[i] = Examine(signal.Read(windows[i])));
        Blob[] blobs = [.. found.SelectMany(window => window.Blobs)];
        if (blobs.Length == 0)
        {
            return null;
        }

        // A few very bright spots, such as mitoses or dirt, must not outvote the rest.
        double cap = Statistics.Quantile(blobs, blob => blob.Contrast, blob => blob.Contrast * blob.Radius, 0.8f);
        double Strength(Blob blob) => Math.Pow(Math.Min(blob.Contrast, cap) / cap, 2);

        // Weighed by outline, the nuclei outvote the tissue that holds them. Weighed by area, they outvote their own specks.
        double rough = Statistics.Quantile(blobs, blob => blob.Radius, blob => Strength(blob) * blob.Radius, 0.5);
        double Weight(Blob blob, double near) =>
            Strength(blob) * blob.Radius * blob.Radius * Math.Exp(-Math.Pow(Math.Log(blob.Radius / near), 2));
        double typical = radius ?? 1.08f * Statistics.Quantile(blobs, blob => blob.Radius, blob => Weight(blob, rough), 0.5);
        float contrast = (float)Statistics.Quantile(blobs, blob => blob.Contrast, blob => Weight(blob, typical), 0.5);
        return new Survey(typical, contrast, found.Select(window => window.Noise).Order().ElementAt(found.Length / 2));
    }

    private static IEnumerable<Window> Windows(Extent extent)
    {
        int slices = Math.Min(extent.Depth, MostSlices);
        return
            from slice in Enumerable.Range(0, slices)
            from tile in Tile.Cover(extent with { Depth = 1 }, WindowSide, margin: 0)
            select tile.Core with { Z = (int)((slice + 0.5) * extent.Depth / slices) };
    }

    private static (List<Blob> Blobs, float Noise) Examine(Plane window)
    {
        Plane binned = new Binning(2, 2, 1).Shrink(Morphology.Despeckle(window));
        float noise = NoiseOf(binned);
        return (BlobFinder.Find(binned, 2, noise), 2 * noise);
    }

    /// <summary>The median size of a mixed second difference, which is blind to slopes and straight edges.</summary>
    private static float NoiseOf(Plane plane)
    {
        (int width, int height, _) = plane.Extent;
        float[] values = plane.Values;
        var sizes = new List<float>();
        int step = Math.Max(1, (int)Math.Sqrt((double)width * height / NoiseSamples));
        for (int y = 1; y < height - 1; y += step)
        {
            for (int x = 1; x < width - 1; x += step)
            {
                int i = (y * width) + x;
                float size = Math.Abs(Bend(i - width) - (2 * Bend(i)) + Bend(i + width));

                // Padding and saturation are perfectly flat, and say nothing of the noise.
                if (values[i - 1] != values[i + 1] || values[i - width] != values[i + width] || size > 0)
                {
                    sizes.Add(size);
                }
            }
        }

        // The difference's weights have length 6, and half of a normal distribution lies within 0.6745 deviations.
        sizes.Sort();
        return sizes.Count == 0 ? 0 : sizes[sizes.Count / 2] / (6 * 0.6745f);

        float Bend(int i) => values[i - 1] - (2 * values[i]) + values[i + 1];
    }
}
