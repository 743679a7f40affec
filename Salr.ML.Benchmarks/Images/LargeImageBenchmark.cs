using System.Globalization;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Files;

namespace Salr.ML.Benchmarks.Images;

internal sealed class LargeImageBenchmark : IBenchmark
{
    private const int SceneSide = 2000;

    public string Name => "large-image";

    public string Summary => "Time and peak memory of salr nuclei on a 16-bit image of 20,000 x 20,000, or of the side given.";

    public void Run(string[] arguments)
    {
        int repeats =
            Math.Max(1, (arguments is [string given] ? int.Parse(given, CultureInfo.InvariantCulture) : 20_000) / SceneSide);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("salr-benchmark-");
        try
        {
            string image = Path.Combine(folder.FullName, "image.tif");
            string table = Path.Combine(folder.FullName, "nuclei.csv");
            int drawn = WriteImage(image, repeats);
            long peak = 0;
            string labels = Path.Combine(folder.FullName, "labels.tif");
            double seconds = Measure.Seconds(() => peak = ChildProcess.PeakBytes(
                "dotnet", typeof(Cli.Terminal).Assembly.Location, "nuclei", image, "--out", table, "--labels", labels));
            Measure.Header(
                "image", "nuclei drawn", "nuclei found", "seconds, file to table and labels", "peak memory of the process, GB");
            Measure.Row(
                $"{repeats * SceneSide:N0} x {repeats * SceneSide:N0}, 16 bits",
                $"{drawn:N0}",
                $"{File.ReadLines(table).Count() - 1:N0}",
                $"{seconds:F1}",
                $"{peak / 1e9:F2}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Tiles one generated scene, whose nuclei keep clear of its edges, and gives the number of nuclei.</summary>
    private static int WriteImage(string path, int repeats)
    {
        SyntheticNuclei scene = SyntheticNuclei.Generate(seed: 1, SceneSide, SceneSide);
        ushort[] source = Array.ConvertAll(scene.Image.GetPixels(), value => (ushort)value);
        int side = repeats * SceneSide;
        var pixels = new ushort[side * side];
        for (int start = 0; start < pixels.Length; start += SceneSide)
        {
            source.AsSpan(start / side % SceneSide * SceneSide, SceneSide).CopyTo(pixels.AsSpan(start));
        }

        using FileStream stream = File.Create(path);
        using var writer = new TiffWriter(stream, new ImageHeader(new Extent(side, side), 1));
        writer.WritePage<ushort, ushort>(pixels);
        return scene.Phenotypes.Count * repeats * repeats;
    }
}
