using System.Diagnostics;
using System.Globalization;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Images;

internal sealed class ImagesSpeedBenchmark : IBenchmark
{
    private const int Runs = 5;

    // The runtime goes on recompiling the hot code for several passes.
    private const int WarmUps = 6;

    // Takes the peer's folder, then pairs of an image and its distance between peaks. Prints the median seconds.
    private const string PeerScript = """
        import statistics, sys, time
        sys.path.insert(0, sys.argv[1])
        from skimage import io
        from watershed import foreground, split
        jobs = [(io.imread(path), int(apart)) for path, apart in zip(sys.argv[2::2], sys.argv[3::2])]
        def once():
            start = time.perf_counter()
            for image, apart in jobs:
                split(foreground(image), apart)
            return time.perf_counter() - start
        print(statistics.median(once() for _ in range(3)))
        """;

    public string Name => "images-speed";

    public string Summary => "Time over the fluorescence folder, beside scikit-image's threshold and watershed.";

    public void Run(string[] arguments)
    {
        LabelledImage[] images = LabelledImage.LoadFolder("fluorescence");
        double peer = TimePeer(images);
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

    private static double TimePeer(LabelledImage[] images)
    {
        IEnumerable<string> jobs =
            images.SelectMany(image => new[] { image.Path, $"{Math.Max(1, Math.Round(0.7 * image.MedianRadius()))}" });
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";
        var start = new ProcessStartInfo(
            python, ["-B", "-c", PeerScript, Measure.SharedPath("peers"), .. jobs])
        { RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? double.Parse(output, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException(
                $"The peer failed. It needs scikit-image in {python}; set PYTHON to use another.");
    }
}
