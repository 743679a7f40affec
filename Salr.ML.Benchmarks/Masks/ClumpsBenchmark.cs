using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>How well masks are split: the paper's 2,420 clumps, and the unions of true labels in 2-D and 3-D.</summary>
internal sealed class ClumpsBenchmark : IBenchmark
{
    private static readonly int[] Distances = [.. Enumerable.Range(2, 9)];
    private static readonly int[] Surpluses = [-1, 0, 1];

    public string Name => "clumps";

    public string Summary => "Accuracy of splitting masks, beside the paper's method and the watershed";

    public void Run(string[] arguments)
    {
        MarkedMask[] masks = [.. MarkedMask.Tuning.Concat(MarkedMask.HeldOut).Select(MarkedMask.Load)];
        (string Name, Func<MarkedMask, NucleusCenter[]> Find)[] methods =
        [
            ("defaults", mask => mask.Find(new SplittingOptions())),
            ("paper preset (curvature starts)", mask => mask.Find(SplittingOptions.Paper)),
            ("watershed (scikit-image)", mask => WatershedPeer.Run(mask.Name).Centers),
            ("paper preset, lattice starts", mask => mask.Find(SplittingOptions.Paper with { Start = ParticleStart.Lattice })),
            ("paper preset, random starts", mask => mask.Find(SplittingOptions.Paper with { Start = ParticleStart.Random })),
            ("maxima of the distance transform", DistanceMaxima.Find),
        ];
        (string Name, CenterComparison[] Masks)[] results =
            Array.ConvertAll(methods, method => (method.Name, Array.ConvertAll(masks, mask => mask.Compare(method.Find(mask)))));
        PrintCurves(results);
        PrintParts(results[..3]);
        PrintSizes(masks, CenterComparison.Combine(results[0].Masks));
        PrintLabelled();
    }

    private static void PrintCurves((string Name, CenterComparison[] Masks)[] results)
    {
        CenterComparison all = CenterComparison.Combine(results[0].Masks);
        Console.WriteLine($"{all.ClumpCount:N0} clumps with {all.TrueCount:N0} nuclei.");
        Measure.Header(
            ["method", .. Distances.Select(pixels => $"F1 at {pixels} px"), .. Surpluses.Select(n => $"FD({n:+0;-0;0})")]);
        foreach ((string name, CenterComparison[] masks) in results)
        {
            CenterComparison scores = CenterComparison.Combine(masks);
            Measure.Row([name, .. Distances.Select(
                pixels => $"{scores.F1(pixels):F3}"), .. Surpluses.Select(n => $"{scores.FractionalDistribution(n):F3}")]);
        }
    }

    private static void PrintParts((string Name, CenterComparison[] Masks)[] results)
    {
        static string Cell(params CenterComparison[] masks)
        {
            CenterComparison scores = CenterComparison.Combine(masks);
            return $"{scores.F1(3):F3}, {scores.FractionalDistribution(0):F3}";
        }

        Measure.Header("F1 at 3 px, FD(0)", "all", "masks 2, 4, 67 (tuning)", "masks 3, 5 (held out)", "mask 3", "mask 5");
        foreach ((string name, CenterComparison[] masks) in results)
        {
            Measure.Row(name, Cell(masks), Cell(masks[..3]), Cell(masks[3..]), Cell(masks[3]), Cell(masks[4]));
        }
    }

    private static void PrintSizes(MarkedMask[] masks, CenterComparison fullSize)
    {
        Measure.Header("defaults, at size", "clumps", "F1 at 3 px of the original", "FD(0)", "change");
        foreach (double factor in new[] { 0.5, 1, 2 })
        {
            CenterComparison scores = factor == 1 ? fullSize : CenterComparison.Combine(
                masks.Select(mask => mask.Resized(factor)).Select(mask => mask.Compare(mask.Find(new SplittingOptions()))));
            double right = scores.FractionalDistribution(0);
            Measure.Row(
                $"{factor}",
                $"{scores.ClumpCount}",
                $"{scores.F1(3 * factor):F3}",
                $"{right:F3}",
                $"{right - fullSize.FractionalDistribution(0):+0.000;-0.000;0}");
        }
    }

    private static void PrintLabelled()
    {
        Measure.Header("from the mask", "method", "images", "object F1", "lone nuclei cut");
        foreach (string folder in new[] { "fluorescence", "histology", "stacks" })
        {
            LabelledMask[] scenes = LabelledMask.LoadFolder(folder);
            PrintLabelled(folder, "defaults", scenes, new SplittingOptions());
            PrintLabelled(folder, "paper preset", scenes, SplittingOptions.Paper);
        }
    }

    private static void PrintLabelled(string folder, string method, LabelledMask[] scenes, SplittingOptions options)
    {
        (double F1, (int Lone, int Cut) Nuclei)[] scores = Array.ConvertAll(scenes, scene =>
        {
            int[] found = MaskSplitter.Split(new SplitRequest(scene.Mask, scene.Grid) { Options = options }).Labels;
            return (NucleiScores.ObjectF1(found, scene.Labels), scene.LoneNuclei(found));
        });
        int lone = scores.Sum(score => score.Nuclei.Lone);
        int cut = scores.Sum(score => score.Nuclei.Cut);
        Measure.Row(
            folder,
            method,
            $"{scenes.Length}",
            $"{scores.Average(score => score.F1):F4}",
            $"{cut} of {lone} ({100.0 * cut / lone:F1}%)");
    }
}
