using Salr.ML.Benchmarks.Masks;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Images;

internal sealed class ImagesSpeedBenchmark : IBenchmark
{
    private const int Runs = 5;

    // The runtime goes on recompiling the hot code for several passes.
    private const int WarmUps = 6;

    public string Name => "images-speed";

    public string Summary => "Time over the fluorescence folder, beside scikit-image's threshold and watershed.";

    public void Run(string[] arguments)
    {
        LabelledImage[] images = LabelledImage.LoadFolder("fluorescence");
        double peer = WatershedPeer.Time(images.Select(image => (image.Path, image.MedianRadius())), passes: 3);
        var oneThread = new NucleiOptions { NumberOfThreads = 1 };

        // One image to a core, as a batch runs them.
        void DetectAll(int threads) => Parallel.ForEach(
            images, new ParallelOptions { MaxDegreeOfParallelism = threads }, image =>
                NucleiDetector.Detect(image.Image, oneThread));

        int cores = Environment.ProcessorCount;
        double first = Measure.Seconds(() => DetectAll(cores));
        for (int run = 0; run < WarmUps; run++)
        {
            DetectAll(cores);
        }

        double warm = Measure.Seconds(() => DetectAll(cores), Runs);
        double single = Measure.Seconds(() => DetectAll(1), Runs);
        Measure.Header(
            $"{images.Length} images, {images.Sum(image => image.Labels.Length) / 1e6:F1} megapixels, not reading files",
                "seconds", "times faster");
        Measure.Row("scikit-image foreground and split, told the size", $"{peer:F2}", "1");
        Measure.Row($"Salr.ML with measurements, {cores} threads", $"{warm:F2}", $"{peer / warm:F1}");
        Measure.Row("the same on 1 thread", $"{single:F2}", $"{peer / single:F1}");
        Measure.Row($"the first pass on {cores} threads, which compiles the code", $"{first:F2}", $"{peer / first:F1}");
    }
}
