using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>The value of an image's blank parts, and the level of true background for which they stand.</summary>
internal sealed record Padding(float Value, float Background);

/// <summary>The three scales of an image, in which every other length and level is expressed.</summary>
/// <param name="Radius">Of a typical nucleus, in pixel widths.</param>
/// <param name="Contrast">Of a typical nucleus over its surroundings.</param>
/// <param name="Noise">The standard deviation of one pixel's noise.</param>
/// <param name="Padding">Its blank parts, if it has any.</param>
internal sealed record Survey(double Radius, float Contrast, float Noise, Padding? Padding)
{
    private const int WindowSide = 1024;
    private const int MostSlices = 16;
    private const int SureNucleusRadius = 64;

    // Crowded small nuclei look like coarse noise too, so no more than this factor is believed.
    private const float MostHiddenNoise = 4;

    // Spots brighter than this quantile have no more say than it has.
    private const double BrightQuantile = 0.8;

    // A nucleus is brightest in its middle, so its outline lies a little outside the disc that responds alike.
    private const double OutlineOverBlob = 1.08;

    // With less blank than this share, the darkest pixels are just the tail of the noise.
    private const double LeastPadding = 0.02;

    // In contrasts. A drawn image has only nuclei beside its blank, and they must stay above it.
    private const float HighestPadding = 0.3f;

    private static readonly Binning Halving = new(2, 2, 1);

    /// <summary>Surveys an image, or gives null if nothing in it stands out from the noise.</summary>
    public static Survey? Of(NuclearSignal signal, double? radius, ParallelOptions parallel)
    {
        Window[] windows = [.. Windows(signal.Extent)];
        var found = new Findings[windows.Length];
        Parallel.For(0, windows.Length, parallel, i =>
        {
            using var scratch = new Scratch();
            found[i] = Examine(signal.Read(windows[i]));
        });
        Blob[] blobs = [.. found.SelectMany(window => window.Blobs)];
        if (!Array.Exists(blobs, blob => blob.IsSure))
        {
            return null;
        }

        // A few very bright spots, such as mitoses or dirt, must not outvote the rest.
        double cap = Statistics.Quantile(blobs, blob => blob.Contrast, blob => blob.Contrast * blob.Radius, BrightQuantile);
        double Strength(Blob blob) => Math.Pow(Math.Min(blob.Contrast, cap) / cap, 2);

        // Weighed by outline, the nuclei outvote the tissue that holds them. Weighed by area, they outvote their own specks.
        double rough = Statistics.Quantile(blobs, blob => blob.Radius, blob => Strength(blob) * blob.Radius, 0.5);
        double Weight(Blob blob, double near) =>
            Strength(blob) * blob.Radius * blob.Radius * Math.Exp(-Math.Pow(Math.Log(blob.Radius / near), 2));
        double typical =
            radius ?? OutlineOverBlob * Statistics.Quantile(blobs, blob => blob.Radius, blob => Weight(blob, rough), 0.5);
        float contrast = (float)Statistics.Quantile(blobs, blob => blob.Contrast, blob => Weight(blob, typical), 0.5);
        float noise =
            (float)Statistics.Quantile(found, window => 2 * window.Probes.Noise, window => window.Probes.Levels.Length, 0.5);

        // Uneven light leaves broad spots that are significant, and fainter than one pixel's noise.
        return contrast > noise ? new Survey(typical, contrast, noise, PaddingOf(found, contrast)) : null;
    }

    private static IEnumerable<Window> Windows(Extent extent)
    {
        int slices = Math.Min(extent.Depth, MostSlices);
        return
            from slice in Enumerable.Range(0, slices)
            from tile in Tile.Cover(extent with { Depth = 1 }, WindowSide, margin: 0)
            select tile.Core with { Z = (int)((slice + 0.5) * extent.Depth / slices) };
    }

    private static Padding? PaddingOf(Findings[] found, float contrast)
    {
        // The blank between a mosaic's fields, or around a warped image, is flat and the darkest thing there is.
        float lowest = found.Min(window => window.Probes.Lowest);
        float[] levels = [.. found.SelectMany(window => window.Probes.Levels).Order()];
        int blank = found.Where(window => window.Probes.Lowest == lowest).Sum(window => window.Probes.Blank);
        return levels.Length == 0 || blank < LeastPadding * levels.Length
            ? null
            : new Padding(lowest, Math.Min(levels[levels.Length / 10], lowest + (HighestPadding * contrast)));
    }

    private static Findings Examine(Plane window)
    {
        Plane binned = Halving.Shrink(Morphology.Despeckle(window));
        Probes probes = Probes.Of(binned);

        // Resampling, demosaicing and JPEG hide noise at the finest scale, and it shows at the next.
        float grain = Math.Clamp(2 * Probes.Of(Halving.Shrink(binned)).Noise, probes.Noise, MostHiddenNoise * probes.Noise);
        List<Blob> blobs = BlobFinder.Find(binned, 2, grain);

        // A large spot that fills the field is the lamp's.
        blobs.RemoveAll(
            blob => blob.Radius > Math.Max(SureNucleusRadius, Math.Min(window.Extent.Width, window.Extent.Height) / 6));
        return new Findings(blobs, probes);
    }

    private sealed record Findings(List<Blob> Blobs, Probes Probes);
}
