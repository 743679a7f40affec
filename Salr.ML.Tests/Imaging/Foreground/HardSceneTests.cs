using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Foreground;

[TestClass]
public sealed class HardSceneTests
{
    private static readonly SyntheticNucleiOptions Plain = new() { Seed = 11, Width = 300, Height = 240, Radius = 10 };

    private static readonly Dictionary<string, SyntheticNucleiOptions> Troubles = new()
    {
        ["brightness"] = Plain with { BrightnessSpread = 20 },
        ["debris"] = Plain with { Debris = 1 },
        ["fibres"] = Plain with { Fibres = 2 },
        ["hot pixels"] = Plain with { HotPixels = 0.005 },
        ["cytoplasm"] = Plain with { Cytoplasm = 0.5 },
        ["haze"] = Plain with { Haze = 0.6 },
        ["chromocentres"] = Plain with { Chromocentres = 2.5 },
        ["nucleoli"] = Plain with { Nucleoli = 0.8 },
        ["mitoses"] = Plain with { Mitoses = 0.15 },
        ["vignetting"] = Plain with { Vignetting = 0.8 },
        ["missing tile"] = Plain with { MissingTile = true },
        ["blur"] = Plain with { Blur = 0.2 },
        ["photons"] = Plain with { Photons = 10 },
    };

    public static IEnumerable<string> TroubleNames => Troubles.Keys;

    [TestMethod]
    [DynamicData(nameof(TroubleNames))]
    public void EachTroubleChangesThePictureAndCostsLittle(string trouble)
    {
        SyntheticNuclei scene = SyntheticNuclei.Generate(Troubles[trouble]);

        CollectionAssert.AreNotEqual(SyntheticNuclei.Generate(Plain).Image.GetPixels(), scene.Image.GetPixels());
        Assert.IsGreaterThan(0.88, scene.F1(scene.Image));
    }

    [TestMethod]
    [DataRow(1, 12)]
    [DataRow(2, 4)]
    [DataRow(3, 25)]
    public void ABrightObjectChangesNoDistantNucleus(int seed, int radius)
    {
        SyntheticNuclei scene = Mixed(seed);
        double Distance(double x, double y) => Math.Sqrt(Math.Pow(x - 60, 2) + Math.Pow(y - 60, 2));
        bool IsDistant(Nucleus nucleus) => Distance(nucleus.X, nucleus.Y) > 90 && !nucleus.TouchesEdge;
        MicroscopeImage spoiled = scene.Altered((i, value) => value + (Distance(i % 300, i / 300) < radius ? 60_000 : 0));

        Nucleus[] before = [.. NucleiDetector.Detect(scene.Image).Nuclei.Where(IsDistant)];
        Nucleus[] after = [.. NucleiDetector.Detect(spoiled).Nuclei.Where(IsDistant)];

        Assert.IsGreaterThan(20, before.Length);
        Assert.HasCount(before.Length, after);
        Assert.IsTrue(before.All(one => after.Any(other =>
            Math.Abs(one.X - other.X) + Math.Abs(one.Y - other.Y) < 2 && Math.Abs(one.Area - other.Area) < 0.15 * one.Area)));
    }

    [TestMethod]
    [DataRow(1, 0.001f, 0f)]
    [DataRow(2, 17f, -5000f)]
    [DataRow(3, 1f, 40_000f)]
    public void GainAndOffsetChangeNothing(int seed, float gain, float offset)
    {
        SyntheticNuclei scene = Mixed(seed);
        NucleiResult changed = NucleiDetector.Detect(scene.Altered((_, value) => (gain * value) + offset));

        Assert.AreEqual(1, NucleiScores.ObjectF1(changed.Labels.Span, NucleiDetector.Detect(scene.Image).Labels.Span));
    }

    [TestMethod]
    [DataRow(1, 0.6)]
    [DataRow(2, 1.7)]
    [DataRow(3, 3.3)]
    public void MagnificationChangesTheCountByLittle(int seed, double factor)
    {
        int count = NucleiDetector.Detect(Mixed(seed).Image).Nuclei.Count;

        Assert.AreEqual(count, NucleiDetector.Detect(Mixed(seed, factor).Image).Nuclei.Count, 0.1 * count);
    }

    [TestMethod]
    public void ThreeNucleiAreFoundInAnEmptyField()
    {
        SyntheticNuclei scene =
            SyntheticNuclei.Generate(Plain with { Width = 1000, Height = 800, Coverage = 0.001, HotPixels = 1e-4 });

        Assert.HasCount(3, scene.Phenotypes);
        Assert.AreEqual(1, scene.F1(scene.Image));
    }

    [TestMethod]
    [DataRow("bright-few")]
    [DataRow("lint")]
    [DataRow("granular")]
    [DataRow("inverted")]
    [DataRow("padded")]
    [DataRow("vignette")]
    [DataRow("dim")]
    public void ASpoiledRealFieldReadsNearlyLikeTheCleanOne(string name)
    {
        static MicroscopeImage Load(string file) => MicroscopeImage.Load(SharedData.PathOf($"../cases/images/{file}.tif"));
        static double F1(string file) => NucleiScores.ObjectF1(
            NucleiDetector.Detect(Load(file)).Labels.Span,
            Array.ConvertAll(Load(file == "padded" ? "padded.labels" : "clean.labels").GetPixels(), label => (int)label));

        Assert.IsGreaterThan(0.9, F1("clean"));
        Assert.AreEqual(F1("clean"), F1(name), 0.08);
    }

    private static SyntheticNuclei Mixed(int seed, double factor = 1) => SyntheticNuclei.Generate(Plain with
    {
        Seed = seed,
        Width = (int)Math.Round(factor * Plain.Width),
        Height = (int)Math.Round(factor * Plain.Height),
        Radius = factor * Plain.Radius,
        BrightnessSpread = 4,
        Chromocentres = 0.7,
        Vignetting = 0.3,
    });
}
