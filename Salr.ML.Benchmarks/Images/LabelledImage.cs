using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Images;

/// <summary>A real image, its true labels, and what a user would say about it: its stain and its voxel size.</summary>
internal sealed record LabelledImage(string Path, MicroscopeImage Image, int[] Labels, NucleiOptions Options)
{
    // The file does not hold it; its publishers give it.
    private static readonly VoxelSpacing ConfocalSpacing = new(0.2837, 0.1268, 0.1268);

    public static LabelledImage[] LoadFolder(string folder) =>
    [
        .. Directory.GetFiles(Measure.DataPath($"nuclei/{folder}"), "*.image.*").Order(StringComparer.Ordinal)
            .Select(path =>
            new LabelledImage(
                path,
                MicroscopeImage.Load(path),
                LoadLabels($"{path[..path.LastIndexOf(".image.", StringComparison.Ordinal)]}.labels.tif"),
                new NucleiOptions
                {
                    Stain = folder == "histology" ? Stain.HaematoxylinEosin : Stain.Fluorescence,
                    Spacing = path.EndsWith("gonuclear_1135.image.tif", StringComparison.Ordinal) ? ConfocalSpacing : null,
                })),
    ];

    public static int[] LoadLabels(string path) => Array.ConvertAll(MicroscopeImage.Load(path).GetPixels(), value => (int)value);

    /// <summary>The centroid of each true nucleus.</summary>
    public NucleusCenter[] Centers() =>
    [
        .. Enumerable.Range(0, Labels.Length).Where(i => Labels[i] != 0).GroupBy(i => Labels[i])
            .Select(pixels => new NucleusCenter(pixels.Average(i => i % Image.Width), pixels.Average(i => i / Image.Width))),
    ];

    public double MedianRadius()
    {
        int[] areas = [.. Labels.Where(label => label != 0).CountBy(label => label).Select(entry => entry.Value).Order()];
        return Math.Sqrt(areas[areas.Length / 2] / Math.PI);
    }

    public double ObjectF1(NucleiOptions options) =>
        NucleiScores.ObjectF1(NucleiDetector.Detect(Image, options).Labels.Span, Labels);
}
