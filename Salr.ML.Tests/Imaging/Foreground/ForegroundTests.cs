using Salr.ML.Imaging;
using Salr.ML.Imaging.Foreground;

namespace Salr.ML.Tests.Imaging.Foreground;

[TestClass]
public sealed class ForegroundTests
{
    [TestMethod]
    [DataRow(ForegroundMethod.EdgeLevel, 0.97)]
    [DataRow(ForegroundMethod.LogOtsu, 0.85)]
    [DataRow(ForegroundMethod.GeneralizedLaplacian, 0.75)]
    [DataRow(ForegroundMethod.MultiscaleLaplacian, 0.75)]
    public void EachMethodFindsTheNucleiAndNoneInNoise(ForegroundMethod method, double least)
    {
        SyntheticNuclei scene = Scenes.Small();
        var options = new NucleiOptions { Foreground = method };
        var random = new SeededRandom(1);

        Assert.IsGreaterThan(least, scene.F1(scene.Image, options));
        Assert.IsEmpty(NucleiDetector.Detect(scene.Altered((_, _) => 100 + (float)(5 * random.NextGaussian())), options).Nuclei);
    }

    [TestMethod]
    [DataRow("white")]
    [DataRow("sparse")]
    [DataRow("grainy")]
    [DataRow("hot pixels")]
    [DataRow("vignetted")]
    public void NoiseOfAnyKindHasNoNuclei(string kind)
    {
        var random = new SeededRandom(2);
        float[] white = Scenes.Draw(400, 400, 1, (_, _, _) => (float)random.NextGaussian());
        float[] pixels = kind switch
        {
            "sparse" => Array.ConvertAll(white, value => value > 1.7 ? 1f : 0),
            "grainy" => Scenes.Draw(
                400, 400, 1, (x, y, _) => white[(y / 2 * 400) + (x / 2)] + white[((y + 1) / 2 * 400) + ((x + 1) / 2)]),
            "hot pixels" => Array.ConvertAll(white, value => value > 3 ? 5000 : value),
            "vignetted" => Scenes.Draw(
                400, 400, 1, (x, y, _) => white[(y * 400) + x] - ((((x - 200) * (x - 200)) + ((y - 200) * (y - 200))) / 2000f)),
            _ => white,
        };

        Assert.IsEmpty(NucleiDetector.Detect(MicroscopeImage.FromPixels(pixels, 400, 400)).Nuclei);
    }

    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(1, 50)]
    [DataRow(50, 2)]
    [DataRow(64, 64)]
    public void AFlatImageHasNoNucleiButAFullMaskHasSome(int width, int height)
    {
        MicroscopeImage full = MicroscopeImage.FromPixels(Scenes.Draw(width, height, 1, (_, _, _) => (byte)255), width, height);

        Assert.IsEmpty(NucleiDetector.Detect(full).Nuclei);
        Assert.AreEqual(
            width * height, NucleiDetector.Detect(full, new NucleiOptions { IsMask = true }).Nuclei.Sum(nucleus => nucleus.Area));
        Assert.IsEmpty(NucleiDetector.Detect(new bool[height, width]).Nuclei);
    }

    [TestMethod]
    [DataRow("uneven light")]
    [DataRow("bright haze")]
    [DataRow("hot pixels")]
    [DataRow("not numbers")]
    [DataRow("saturated")]
    [DataRow("four bits")]
    [DataRow("tiny floats")]
    [DataRow("negative")]
    [DataRow("noisy")]
    public void FlawsOfAcquisitionCostLittle(string flaw)
    {
        SyntheticNuclei scene = Scenes.Small();
        var random = new SeededRandom(3);
        MicroscopeImage image = scene.Altered((i, value) => flaw switch
        {
            "uneven light" => value * (0.3f + (0.7f * (i % 200) / 200)),
            "bright haze" => value + (20 * (i % 200)),
            "hot pixels" => random.Next(300) == 0 ? 65535 : value,
            "not numbers" => random.Next(300) == 0 ? float.NaN : value,
            "saturated" => Math.Min(value, 1800),
            "four bits" => MathF.Round(value / 256),
            "tiny floats" => value * 1e-9f,
            "negative" => value - 30000,
            _ => value + (float)(600 * random.NextGaussian()),
        });

        Assert.IsGreaterThan(0.93, scene.F1(image));
    }

    [TestMethod]
    public void DimNucleiAreFoundAmongBrightOnes()
    {
        SyntheticNuclei scene = Scenes.Small();
        var random = new SeededRandom(4);
        MicroscopeImage image = scene.Altered((i, _) =>
            (scene.Labels.Span[i] is > 0 and int label ? (label % 3 == 0 ? 400 : 2000) : 0)
                + (float)(15 * random.NextGaussian()));

        Assert.IsGreaterThan(0.9, scene.F1(image));
    }

    [TestMethod]
    public void ADrawnImageWithNoNoiseIsReadToo()
    {
        SyntheticNuclei scene = Scenes.Small();

        Assert.IsGreaterThan(0.9, scene.F1(scene.Altered((i, _) => scene.Labels.Span[i] > 0 ? 255 : 0)));
    }

    [TestMethod]
    public void OneSceneGivesOneCountAtAnyMagnification()
    {
        SyntheticNuclei[] scenes =
            Array.ConvertAll([1, 3, 8], scale => SyntheticNuclei.Generate(5, 110 * scale, 90 * scale, 6 * scale));

        int[] counts = Array.ConvertAll(scenes, scene => NucleiDetector.Detect(scene.Image).Nuclei.Count);

        Assert.HasCount(1, counts.Distinct(), string.Join(", ", counts));
        Assert.AreEqual(scenes[0].Phenotypes.Count, counts[0], 1);
    }

    [TestMethod]
    public void AValleyPartsNucleiWhoseOutlineShowsNoNeck()
    {
        // Each ellipse is two half ellipses with a darker line between them.
        MicroscopeImage image = MicroscopeImage.FromPixels(
            Scenes.Draw(240, 180, 1, (x, y, _) =>
                Math.Pow(((x % 60) - 29.5) / 20, 2) + Math.Pow(((y % 60) - 30) / 12.0, 2) > 1
                    ? 10f : Math.Abs((x % 60) - 29.5) < 2 ? 70 : 200),
            240,
            180);

        Assert.HasCount(24, NucleiDetector.Detect(image).Nuclei);
    }

    [TestMethod]
    public void TilesLeaveNoMarkAndThreadsChangeNothing()
    {
        SyntheticNuclei scene = SyntheticNuclei.Generate(6, 3200, 100, radius: 9);
        NucleiResult one = NucleiDetector.Detect(scene.Image, new NucleiOptions { NumberOfThreads = 1 });
        NucleiResult many = NucleiDetector.Detect(scene.Image, new NucleiOptions { NumberOfThreads = 4 });

        Assert.IsGreaterThan(0.98, NucleiScores.ObjectF1(one.Labels.Span, scene.Labels.Span));
        CollectionAssert.AreEqual(one.Labels.ToArray(), many.Labels.ToArray());
    }

    [TestMethod]
    public void HaematoxylinIsToldFromEosinThatIsAsDark()
    {
        SyntheticNuclei scene = Scenes.Small();
        double[] haematoxylin = [0.65, 0.70, 0.29];
        double[] eosin = [0.07, 0.99, 0.11];
        float[] nuclei = scene.Image.GetPixels();
        byte[] Colour(int colour) => Scenes.Draw(200, 160, 1, (x, y, _) =>
            (byte)(250 * Math.Exp(-(haematoxylin[colour] * nuclei[(y * 200) + x] / 2500) - (eosin[colour] * (y / 12 % 2)))));
        MicroscopeImage image = MicroscopeImage.FromChannels([Colour(0), Colour(1), Colour(2)], 200, 160);

        Assert.IsGreaterThan(0.93, scene.F1(image, new NucleiOptions { Stain = Stain.HaematoxylinEosin }));
    }

    [TestMethod]
    public void BallsInAnAnisotropicStackAreFoundWhereTheyAre()
    {
        (int X, int Y, int Z)[] centers = [(16, 16, 4), (31, 16, 4), (60, 20, 9), (20, 48, 6), (52, 50, 3), (52, 50, 9)];
        var random = new SeededRandom(7);
        float[] voxels = Scenes.Draw(80, 70, 14, (x, y, z) => (float)(10 * random.NextGaussian())
            + (centers.Any(c => Math.Pow(x - c.X, 2) + Math.Pow(y - c.Y, 2) + Math.Pow(2.5 * (z - c.Z), 2) < 64) ? 120 : 20));
        MicroscopeImage stack = MicroscopeImage.FromPixels(voxels, 80, 70, 14);

        NucleiResult result = NucleiDetector.Detect(stack, new NucleiOptions { Spacing = new VoxelSpacing(0.5, 0.2, 0.2) });

        Assert.HasCount(centers.Length, result.Nuclei);
        Assert.IsTrue(centers.All(
            c => result.Nuclei.Any(n => Math.Abs(n.X - c.X) < 1.5 && Math.Abs(n.Y - c.Y) < 1.5 && Math.Abs(n.Z - c.Z) < 1)));
        Assert.IsEmpty(result.Warnings);
        Assert.Contains("--spacing", NucleiDetector.Detect(stack).Warnings.Single());
    }

    [TestMethod]
    public void ASharpBallTakesInNoBackgroundAndIsNotCalledSaturated()
    {
        var random = new SeededRandom(3);
        static bool IsInside(int x, int y, int z) => Math.Pow((x % 30) - 15, 2) + Math.Pow(y - 20, 2) + Math.Pow(z - 12, 2) < 64;
        float[] voxels = Scenes.Draw(60, 40, 25, (x, y, z) => random.Next(3) + (IsInside(x, y, z) ? 110f : 10f));

        NucleiResult result = NucleiDetector.Detect(
            MicroscopeImage.FromPixels(voxels, 60, 40, 25), new NucleiOptions { Spacing = new VoxelSpacing(1, 1, 1) });

        Assert.HasCount(2, result.Nuclei);
        Assert.IsEmpty(voxels.Where((value, voxel) => result.Labels.Span[voxel] != 0 && value < 100).ToArray());
        Assert.AreEqual(voxels.Count(value => value > 100), result.Nuclei.Sum(nucleus => nucleus.Area), 80);
        Assert.IsEmpty(result.Warnings);
    }

    [TestMethod]
    public void EachLabelOfARealImageIsOneConnectedPiece()
    {
        MicroscopeImage image = MicroscopeImage.Load(SharedData.PathOf("nuclei/fluorescence/dsb347x260_0402a81e.image.png"));
        NucleiResult result = NucleiDetector.Detect(image);

        Assert.IsGreaterThan(80, result.Nuclei.Count);
        foreach (Nucleus nucleus in result.Nuclei)
        {
            byte[] own = Array.ConvertAll(result.Labels.ToArray(), label => (byte)(label == nucleus.Label ? 1 : 0));
            Assert.AreEqual(
                nucleus.Area, ConnectedComponents.Objects(own, new MaskGrid(image.Width, image.Height)).Single().Area);
        }
    }

    [TestMethod]
    public void OtsuCutsAGapInItsMiddle()
    {
        Assert.AreEqual(5.5f, Statistics.Otsu([0f, 1, 1, 2, 9, 10]).Value, 0.05f);
        Assert.IsNull(Statistics.Otsu([3f, 3f]));
    }

    [TestMethod]
    public void AnOpenChoiceOfChannelIsRefusedAndAClosedOneIsMade()
    {
        SyntheticNuclei scene = Scenes.Small();
        float[] nuclei = scene.Image.GetPixels();
        MicroscopeImage Of(params float[][] channels) => MicroscopeImage.FromChannels(channels, 200, 160);
        MicroscopeImage open = Of(scene.Image.GetPixels(2), nuclei);

        Assert.Contains("--channel", Assert.ThrowsExactly<InvalidDataException>(() => NucleiDetector.Detect(open)).Message);
        Assert.ThrowsExactly<InvalidDataException>(() => NucleiDetector.Detect(open, new NucleiOptions { Channel = 3 }));
        Assert.IsGreaterThan(0.95, scene.F1(open, new NucleiOptions { Channel = 2 }));
        Assert.IsGreaterThan(0.95, scene.F1(Of(nuclei, nuclei, nuclei)));
        Assert.IsGreaterThan(0.95, scene.F1(Of(new float[nuclei.Length], new float[nuclei.Length], nuclei)));
    }
}
