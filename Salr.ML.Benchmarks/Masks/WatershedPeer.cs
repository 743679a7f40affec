using System.Globalization;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>
/// scikit-image's distance-transform watershed, set up as is usual. It runs in /usr/bin/python3, or in the interpreter that the
/// variable PYTHON names. Its times leave out starting Python, reading and writing.
/// </summary>
internal static class WatershedPeer
{
    /// <summary>The least distance between peaks that suits the paper's masks best.</summary>
    private const string PeakDistance = "7";

    private const string Steps = """
        import statistics, sys, time
        import numpy, scipy.ndimage, skimage.feature, skimage.filters, skimage.io, skimage.measure
        import skimage.morphology, skimage.segmentation

        def threshold(pixels):
            blurred = skimage.filters.gaussian(pixels.astype(float), sigma=1)
            bright = blurred > skimage.filters.threshold_otsu(blurred)
            return skimage.morphology.remove_small_objects(scipy.ndimage.binary_fill_holes(bright), min_size=15)

        def flood(inside, apart):
            height = scipy.ndimage.gaussian_filter(scipy.ndimage.distance_transform_edt(inside), sigma=1)
            summits = skimage.feature.peak_local_max(height, min_distance=apart, exclude_border=False)
            markers = numpy.zeros_like(inside, dtype=numpy.int32)
            markers[summits[:, 0], summits[:, 1]] = 1 + numpy.arange(len(summits))
            return skimage.segmentation.watershed(-height, markers, mask=inside)

        """;

    // Takes a mask and the distance between peaks. Prints the seconds, and then each centre.
    private const string MaskScript = Steps + """
        inside = skimage.io.imread(sys.argv[1]) != 0
        began = time.perf_counter()
        centres = [found.centroid for found in skimage.measure.regionprops(flood(inside, int(sys.argv[2])))]
        print(time.perf_counter() - began)
        for y, x in centres:
            print(x, y)
        """;

    // Takes a number of passes, then pairs of an image and its distance between peaks. Prints the median seconds of a pass.
    private const string ImagesScript = Steps + """
        jobs = [(skimage.io.imread(path), int(apart)) for path, apart in zip(sys.argv[2::2], sys.argv[3::2])]
        def once():
            began = time.perf_counter()
            for pixels, apart in jobs:
                flood(threshold(pixels), apart)
            return time.perf_counter() - began
        print(statistics.median(once() for _ in range(int(sys.argv[1]))))
        """;

    /// <summary>The centres that it finds in one of the paper's masks, and the seconds that it takes.</summary>
    public static (NucleusCenter[] Centers, double Seconds) Run(string name)
    {
        double[][] lines = Python(MaskScript, MarkedMask.PathOf(name), PeakDistance);
        return ([.. lines.Skip(1).Select(center => new NucleusCenter(center[0], center[1]))], lines[0][0]);
    }

    /// <summary>
    /// The median seconds that it takes to threshold and split some images, told the radius of each one's nuclei.
    /// </summary>
    public static double Time(IEnumerable<(string Path, double Radius)> images, int passes)
    {
        IEnumerable<string> jobs =
            images.SelectMany(image => new[] { image.Path, $"{Math.Max(1, Math.Round(0.7 * image.Radius))}" });
        return Python(ImagesScript, [$"{passes}", .. jobs])[0][0];
    }

    private static double[][] Python(string script, params string[] arguments) =>
        [.. ChildProcess.Run(Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3", ["-c", script, .. arguments])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Array.ConvertAll(line.Split(' '), number => double.Parse(number, CultureInfo.InvariantCulture)))];
}
