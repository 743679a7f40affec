using System.Numerics;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>Fits the costs in <see cref="FlawWeights"/> afresh. Run it after changing how a flaw is measured.</summary>
internal sealed class FitBenchmark : IBenchmark
{
    /// <summary>Each round searches with the last one's weights, and so meets the mistakes that those make.</summary>
    private const int Rounds = 2;

    /// <summary>A found centre within this many radii of a true one is right.</summary>
    private const double Tolerance = 0.4;

    /// <summary>The share of clumps that are told a wrong typical size. More weakens the trust in size.</summary>
    private const double WrongSizeShare = 0.04;

    public string Name => "clumps-fit";

    public string Summary => "Refits the splitter's costs on masks 2, 4 and 67 and generated scenes; 'stacks' for 3-D";

    public void Run(string[] arguments)
    {
        bool stacks = arguments.Contains("stacks");
        MarkedMask[] scenes = [.. stacks ? Stacks() : Planes()];
        float[] weights = stacks ? FlawWeights.Stacks : FlawWeights.Planes;
        List<Division>[][] seen = Array.ConvertAll(scenes, _ => Array.Empty<List<Division>>());
        for (int round = 0; round < Rounds; round++)
        {
            for (int scene = 0; scene < scenes.Length; scene++)
            {
                List<Division>[] found = Search(scenes[scene], weights, scene);
                seen[scene] = round == 0 ? found : [.. seen[scene].Zip(found, (old, more) => old.Concat(more).ToList())];
            }

            weights = CostLearner.Fit([.. seen.SelectMany(clumps => clumps)], weights);
        }

        Measure.Header("flaw", "cost");
        foreach (Flaw flaw in Enum.GetValues<Flaw>())
        {
            Measure.Row($"{flaw}", $"{weights[(int)flaw]:G3}");
        }
    }

    private static IEnumerable<MarkedMask> Planes()
    {
        foreach (MarkedMask mask in MarkedMask.Tuning.Select(MarkedMask.Load))
        {
            yield return mask;
            yield return mask.Resized(mask.Name == "4" ? 1 / 3.0 : 0.5);
        }

        double[] radii = [4.5, 6, 8, 11, 16, 24];
        double[] roughnesses = [0, 0.01, 0.025];
        for (int seed = 0; seed < 36; seed++)
        {
            double radius = radii[seed % radii.Length];
            var grid = new MaskGrid((int)(60 * radius), (int)(40 * radius));
            yield return new SyntheticClumps(grid, radius, roughnesses[seed / radii.Length % 3], seed)
            { SizeSpread = seed < 18 ? 0.13 : 0.25 }
                .Draw(130, 0.25).Marked();
        }

        for (int seed = 100; seed < 112; seed++)
        {
            double radius = radii[1 + (seed % 4)];
            yield return new SyntheticClumps(new MaskGrid((int)(40 * radius), (int)(40 * radius)), radius, 0, seed)
                .Draw(12, 0.97)
                .Marked();
        }
    }

    private static IEnumerable<MarkedMask> Stacks()
    {
        for (int seed = 0; seed < 48; seed++)
        {
            double radius = 5 + (2 * (seed % 4));
            double aspect = 1 + (seed / 4 % 3 * radius / 10);
            var grid = new MaskGrid((int)(14 * radius), (int)(14 * radius), (int)(7 * radius / aspect), SpacingZ: aspect);
            yield return new SyntheticClumps(grid, radius, 0.012 * (seed / 12 % 2), seed)
            { SizeSpread = seed % 3 == 0 ? 0.15 : 0.3 }
                .Draw(seed < 24 ? 40 : 20, seed < 24 ? 0.5 : 0.8).Marked();
        }
    }

    /// <summary>Every division that the search considers, for each clump.</summary>
    private static List<Division>[] Search(MarkedMask scene, float[] weights, int seed)
    {
        MaskObject[] clumps = ConnectedComponents.Objects(scene.Mask, scene.Grid);
        double radius = NucleusRadius.Estimate(clumps, scene.Grid, Workers.Of(null)).Radius;
        var locator = new ClumpLocator(scene.Mask, scene.Grid);
        ILookup<int, Vector3> truth = scene.Centers.ToLookup(
            at => locator.Locate(at, scene.Name), at => new Vector3((float)at.X, (float)at.Y, (float)at.Z) * scene.Grid.Aspect);
        return Workers.Of(null).Map(clumps.Length, clump =>
        {
            // Some clumps are told a wrong size, so that the costs also serve images with several kinds of cell.
            var random = new SeededRandom(seed, clump);
            double told = radius * (random.NextDouble() < WrongSizeShare ? Math.Exp(0.7 * random.NextGaussian()) : 1);
            var divisions = new List<Division>();
            var splitter = new ClumpSplitter(new SplittingOptions(), scene.Grid, told, CancellationToken.None)
            {
                Weights = weights,
                Observer = (offset, shares) => divisions.Add(Judge([.. shares], offset, [.. truth[clump]], radius)),
            };
            splitter.Split(clumps[clump], Window.Of(scene.Grid), random);
            return divisions;
        });
    }

    private static Division Judge(ScoredShare[] shares, Vector3 offset, Vector3[] truth, double radius)
    {
        var flaws = new float[ShareInspector.FlawCount];
        foreach (ScoredShare scored in shares)
        {
            System.Numerics.Tensors.TensorPrimitives.Add(flaws, scored.Flaws, flaws);
        }

        int hits = truth.Count(
            center => shares.Any(found => Vector3.Distance(found.Site.Center + offset, center) < Tolerance * radius));
        return new Division(
            flaws, Math.Abs(shares.Length - truth.Length) + Math.Max(0, Math.Max(shares.Length, truth.Length) - hits));
    }
}
