using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Tests.Imaging;

/// <summary>Small images whose truth is known.</summary>
internal static class Scenes
{
    public static SyntheticNuclei Small(int seed = 1) => SyntheticNuclei.Generate(seed, 200, 160, radius: 8);

    public static T[] Draw<T>(int width, int height, int depth, Func<int, int, int, T> value) =>
        [.. Enumerable.Range(0, width * height * depth).Select(i => value(i % width, i / width % height, i / width / height))];

    /// <summary>The scene's nuclear channel, with each value changed by a function of its index and itself.</summary>
    public static MicroscopeImage Altered(this SyntheticNuclei scene, Func<int, float, float> alter) =>
        MicroscopeImage.FromPixels<float>(
            [.. scene.Image.GetPixels().Select((value, i) => alter(i, value))], scene.Image.Width, scene.Image.Height);

    public static double F1(this SyntheticNuclei scene, MicroscopeImage image, NucleiOptions options = null) =>
        NucleiScores.ObjectF1(NucleiDetector.Detect(image, options).Labels.Span, scene.Labels.Span);

    /// <summary>Writes an ImageJ hyperstack, from pages in the order of channels, slices and time points.</summary>
    public static string WriteTiff(string path, ImageHeader header, params IEnumerable<float[]> pages)
    {
        using FileStream stream = File.Create(path);
        using var writer = new TiffWriter(stream, header);
        foreach (float[] page in pages)
        {
            writer.WritePage<float, ushort>(page);
        }

        return path;
    }
}
