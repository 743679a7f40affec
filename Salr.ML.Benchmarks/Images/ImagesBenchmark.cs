using System.Globalization;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground;

namespace Salr.ML.Benchmarks.Images;

internal sealed class ImagesBenchmark : IBenchmark
{
    public string Name => "images";

    public string Summary => "Accuracy from real images, with no size given, and the paper's gLoG comparison.";

    public void Run(string[] arguments)
    {
        LabelledImage[] histology = LabelledImage.LoadFolder("histology");
        Measure.Header("data, from the image", "images", "object F1", "tuned on", "the others", "worst image");
        Score("fluorescence", LabelledImage.LoadFolder("fluorescence"), index => index % 2 == 1);
        Score("u2os", LabelledImage.LoadFolder("u2os"), index => index % 2 == 1);
        Score("nih3t3", LabelledImage.LoadFolder("nih3t3"), index => index % 2 == 1);
        Score("histology", histology, index => index is 0 or 2 or 3);
        Score("stacks", LabelledImage.LoadFolder("stacks"), _ => true);

        string clumps = Measure.DataPath("nuclei/clumps");
        string path = Path.Combine(clumps, "image_2.tif");
        var image = new LabelledImage(
            path, MicroscopeImage.Load(path), LabelledImage.LoadLabels(Path.Combine(clumps, "mask_2.tif")), new());
        NucleusCenter[] marked = [.. File.ReadLines(Path.Combine(clumps, "centers_2.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)))
            .Select(values => new NucleusCenter(values[0], values[1]))];
        CompareFilters("image_2.tif", [(image, marked)]);
        CompareFilters("histology", [.. histology.Select(tile => (tile, tile.Centers()))]);
    }

    private static void Score(string folder, LabelledImage[] images, Func<int, bool> wasTunedOn)
    {
        double[] scores = [.. images.AsParallel().AsOrdered().Select(image => image.ObjectF1(image.Options))];
        string Mean(Func<int, bool> isIncluded) =>
            scores.Where((_, index) => isIncluded(index)).ToArray() is { Length: > 0 } some
                ? $"{some.Average():F3} ({some.Length})"
                : "none";
        Measure.Row(folder, $"{images.Length}", $"{scores.Average():F3}", Mean(wasTunedOn), Mean(index => !wasTunedOn(index)),
            $"{scores.Min():F3}");
    }

    private static void CompareFilters(string data, (LabelledImage Image, NucleusCenter[] Truth)[] images)
    {
        Measure.Header($"centres in {data}", "F1 at 3 px", "F1 at 6 px", "F1 at 10 px", "FD(0)");
        Row("the defaults", image => Centers(image, ForegroundMethod.EdgeLevel, new SplittingOptions()));
        Row("log Otsu, then the paper's SALR", image => Centers(image, ForegroundMethod.LogOtsu, SplittingOptions.Paper));
        Row("maxima of gLoG alone", MaximaOfResponse);
        Row("gLoG, then the paper's SALR", image =>
            Centers(image, ForegroundMethod.GeneralizedLaplacian, SplittingOptions.Paper));
        Row("mLoG, then the paper's SALR", image => Centers(image, ForegroundMethod.MultiscaleLaplacian, SplittingOptions.Paper));

        void Row(string method, Func<LabelledImage, IEnumerable<NucleusCenter>> find)
        {
            CenterComparison all = CenterComparison.Combine(images.Select(item => NucleiScores.CompareCenters(
                Array.ConvertAll(item.Image.Labels, label => (byte)Math.Sign(label)),
                item.Image.Image.Width,
                item.Image.Image.Height,
                find(item.Image),
                item.Truth)));
            Measure.Row(method, $"{all.F1(3):F3}", $"{all.F1(6):F3}", $"{all.F1(10):F3}", $"{all.FractionalDistribution(0):F3}");
        }
    }

    private static IEnumerable<NucleusCenter> Centers(
        LabelledImage image, ForegroundMethod foreground, SplittingOptions splitting) =>
        NucleiDetector.Detect(image.Image, image.Options with { Foreground = foreground, Splitting = splitting })
            .Nuclei.Select(nucleus => new NucleusCenter(nucleus.X, nucleus.Y));

    /// <summary>The local maxima of the same response, over the same threshold, each placed by a parabola.</summary>
    private static IEnumerable<NucleusCenter> MaximaOfResponse(LabelledImage image)
    {
        var parallel = new ParallelOptions();
        NuclearSignal signal = NuclearChannel.SignalOf(image.Image, image.Options);
        var segmenter = new LaplacianSegmenter(signal, Survey.Of(signal, null, Workers.Of(null))!, roundOnly: false, parallel);
        Plane response = segmenter.Excess(signal.Read(new(0, 0, 0, signal.Extent)));
        float[] highest = Morphology.Dilate(response, 1).Values;
        float At(int x, int y) => response.Row(y, 0)[Math.Clamp(x, 0, response.Extent.Width - 1)];
        double Place(int bin, float before, float peak, float after) =>
            ((bin + 0.5
                + (0.5 * (after - before) / Math.Max(float.Epsilon, (2 * peak) - before - after))) * segmenter.Binning.X) - 0.5;

        for (int i = 0; i < highest.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, response.Extent.Width);
            float peak = response.Values[i];
            if (peak > 0 && peak == highest[i])
            {
                yield return new NucleusCenter(
                    Place(x, At(x - 1, y), peak, At(x + 1, y)), Place(y, At(x, y - 1), peak, At(x, y + 1)));
            }
        }
    }
}
