using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Images;

internal sealed class SpoiledBenchmark : IBenchmark
{
    private const double SmallestRadius = 9;

    public string Name => "spoiled";

    public string Summary => "Accuracy on real fields that are spoiled in several ways, and which fields get a warning.";

    public void Run(string[] arguments)
    {
        Spoiling[] fields = [.. LabelledImage.LoadFolder("fluorescence").Where(image => image.MedianRadius() >= SmallestRadius)
            .Select(image => new Spoiling(image))];
        Measure.Header($"{fields.Length} fluorescence fields", "object F1", "worst field", "doubted");
        List<Outcome> spoiled = [];
        foreach ((string name, Func<Spoiling, LabelledImage> spoil) in Spoiling.Kinds.Concat(Spoiling.Ruins))
        {
            Outcome[] outcomes = Read(fields.AsParallel().AsOrdered().Select(spoil));
            Measure.Row(
                name, $"{outcomes.Average(item => item.F1):F3}", $"{outcomes.Min(item => item.F1):F2}", Doubted(outcomes));
            spoiled.AddRange(name == Spoiling.Kinds[0].Name ? [] : outcomes);
        }

        string[] folders = ["fluorescence", "u2os", "nih3t3", "histology", "stacks"];
        Outcome[] real = Read(folders.SelectMany(LabelledImage.LoadFolder).AsParallel());
        Measure.Header("doubted", "F1 under 0.6", "0.6 to 0.85", "over 0.85");
        PrintBands("real fields", real);
        PrintBands("spoiled fields", [.. spoiled]);
    }

    private static Outcome[] Read(ParallelQuery<LabelledImage> images) => [.. images.Select(image =>
    {
        NucleiResult result = NucleiDetector.Detect(image.Image, image.Options with { NumberOfThreads = 1 });
        return new Outcome(NucleiScores.ObjectF1(result.Labels.Span, image.Labels), result.Quality.Doubt >= 1);
    })];

    private static void PrintBands(string name, Outcome[] outcomes) => Measure.Row(
        name,
        Doubted(Array.FindAll(outcomes, item => item.F1 < 0.6)),
        Doubted(Array.FindAll(outcomes, item => item.F1 is >= 0.6 and <= 0.85)),
        Doubted(Array.FindAll(outcomes, item => item.F1 > 0.85)));

    private static string Doubted(Outcome[] outcomes) => $"{outcomes.Count(item => item.IsDoubted)} of {outcomes.Length}";

    private sealed record Outcome(double F1, bool IsDoubted);
}
