using Salr.ML.Imaging;
using Salr.ML.Imaging.Measuring;

namespace Salr.ML.Tests.Imaging.Measuring;

/// <summary>Measures nuclei whose outlines are given, so that no detector comes between a test and its true values.</summary>
internal static class Measured
{
    public const int Side = 160;

    /// <summary>
    /// A stack has slices two pixels apart. The functions take x, y and the height above the middle, in pixels.
    /// </summary>
    public static MeasuredField Field(
        int depth, NucleiOptions options, Func<int, int, int, int> label, params Func<int, int, int, double>[] channels)
    {
        T[] Draw<T>(Func<int, int, int, T> value) =>
            Scenes.Draw(Side, Side, depth, (x, y, z) => value(x, y, 2 * (z - (depth / 2))));
        float[][] values = Array.ConvertAll(channels, channel => Draw((x, y, z) => (float)channel(x, y, z)));
        return Field(MicroscopeImage.FromChannels(values, Side, Side, depth), Draw(label), options);
    }

    public static MeasuredField Field(MicroscopeImage image, int[] labels, NucleiOptions options) => FieldMeasurer.Measure(
        image,
        new SplitResult(labels, [.. Centers(labels, image.Extent)]),
        Array.ConvertAll(labels, label => (byte)Math.Sign(label)),
        new MaskGrid(image.Width, image.Height, image.Depth, SpacingZ: 2),
        options with { Channel = 1 },
        new());

    /// <summary>1 in a ball in the middle of the field, and 0 elsewhere.</summary>
    public static Func<int, int, int, int> Ball(double radius, int centerX = Side / 2) =>
        (x, y, z) => Squared(x - centerX, y - (Side / 2), z) <= radius * radius ? 1 : 0;

    public static double Squared(double x, double y, double z) => (x * x) + (y * y) + (z * z);

    private static IEnumerable<SplitNucleus> Centers(int[] labels, Extent extent) => Enumerable.Range(0, labels.Length)
        .Where(pixel => labels[pixel] > 0).GroupBy(pixel => labels[pixel]).OrderBy(nucleus => nucleus.Key)
        .Select(pixels => new SplitNucleus(
            pixels.Average(pixel => pixel % extent.Width),
            pixels.Average(pixel => pixel / extent.Width % extent.Height),
            pixels.Average(pixel => pixel / extent.SliceCount),
            Clump: pixels.Key,
            ClumpSize: 1));
}
