using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Splitting;

/// <summary>Shapes whose nuclei are beyond doubt.</summary>
[TestClass]
public sealed class ShapeTests
{
    [TestMethod]
    [DataRow(4)]
    [DataRow(7)]
    [DataRow(18)]
    [DataRow(60)]
    public void TwoOverlappingDiscsBecomeTwoWithACutInTheMiddle(int radius)
    {
        double left = 2 * radius;
        double right = left + Math.Round(1.6 * radius);
        Scene scene = new Scene(6 * radius, 4 * radius).Ball(left, 2 * radius, radius).Ball(right, 2 * radius, radius);

        SplitResult result = scene.Split();

        scene.AssertSound(result);
        Assert.HasCount(2, result.Nuclei);
        Assert.AreEqual(left, result.Nuclei.Min(nucleus => nucleus.X), 0.5 + (0.05 * radius));
        Assert.AreEqual(right, result.Nuclei.Max(nucleus => nucleus.X), 0.5 + (0.05 * radius));
        Assert.AreEqual(0.5, (double)result.Labels.Count(label => label == 1) / result.Labels.Count(label => label != 0), 0.04);
        Assert.IsTrue(result.Nuclei.All(nucleus => nucleus is { Clump: 1, ClumpSize: 2 }));
    }

    [TestMethod]
    [DataRow(5, 0.03)]
    [DataRow(10, 0.05)]
    [DataRow(18, 0.03)]
    [DataRow(35, 0.03)]
    public void ARoughEllipseOfThreeToOneStaysWhole(int minor, double roughness)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            Scene scene = new Scene(8 * minor, 8 * minor)
                .Ellipse(4 * minor, 4 * minor, 3 * minor, minor, seed * 0.3, roughness, seed);

            Assert.HasCount(ConnectedComponents.Objects(scene.Mask, scene.Grid).Length, scene.Split().Nuclei, $"seed {seed}");
        }
    }

    [TestMethod]
    public void APlateauOrTwinMaximaOfTheDistanceGiveOneNucleus()
    {
        Scene twins = new Scene(60, 60).Ball(29.5, 29.5, 15);
        var plateau = new Scene(80, 40);
        for (int x = 28; x <= 50; x++)
        {
            plateau.Ball(x, 20, 14);
        }

        foreach (SplittingOptions options in new[] { new SplittingOptions(), SplittingOptions.Paper })
        {
            Assert.AreEqual(29.5, twins.Split(options).Nuclei.Single().X, 1e-3);
            Assert.AreEqual(39, plateau.Split(options).Nuclei.Single().X, 1e-3);
        }
    }

    [TestMethod]
    [DataRow(ParticleStart.Curvature)]
    [DataRow(ParticleStart.Lattice)]
    [DataRow(ParticleStart.Random)]
    public void EveryStartFindsThreeDiscs(ParticleStart start)
    {
        (double X, double Y)[] centers = [(30, 30), (62, 30), (80, 57)];
        var scene = new Scene(110, 90);
        Array.ForEach(centers, center => scene.Ball(center.X, center.Y, 18));
        SplittingOptions[] settings = [new(), SplittingOptions.Paper, SplittingOptions.Paper with { Replicates = 5 }];

        foreach (SplittingOptions options in settings)
        {
            SplitNucleus[] nuclei = [.. scene.Split(options with { Start = start }).Nuclei.OrderBy(nucleus => nucleus.X)];

            Assert.HasCount(3, nuclei);
            Assert.IsLessThan(
                3, nuclei.Zip(centers, (found, center) => double.Hypot(found.X - center.X, found.Y - center.Y)).Max());
        }
    }

    [TestMethod]
    public void OneSceneGivesOneCountAtAnyMagnification()
    {
        foreach (int zoom in new[] { 1, 3, 8 })
        {
            Assert.HasCount(6, DrawClumps(new Scene(80 * zoom, 50 * zoom), zoom, 0).Split().Nuclei, $"at {zoom}x");
        }
    }

    [TestMethod]
    public void MixedSizesWorkTogether()
    {
        Scene scene = DrawClumps(DrawClumps(new Scene(330, 150), 1, 0), 3, 85);

        Assert.HasCount(12, scene.Split().Nuclei);
    }

    [TestMethod]
    public void HolesFromThresholdingDoNotCut()
    {
        Scene scene = new Scene(260, 100)
            .Ball(50, 50, 40)
            .Ball(140, 50, 40)
            .Ball(205, 50, 40)
            .Ball(60, 45, 9, value: 0)
            .Ball(130, 60, 4, value: 0);
        var random = new SeededRandom(1);
        for (int speck = 0; speck < 300; speck++)
        {
            scene.Mask[random.Next(scene.Mask.Length)] = 0;
        }

        SplitResult result = scene.Split();

        scene.AssertSound(result);
        Assert.HasCount(3, result.Nuclei);
    }

    [TestMethod]
    public void NucleiCutByTheEdgeAreKeptAndSplit()
    {
        Scene scene = new Scene(140, 80)
            .Ball(30, 4, 15)
            .Ball(56, 4, 15)
            .Ball(139, 79, 15)
            .Ball(60, 50, 15)
            .Ellipse(105, 0, 24, 12, 0);

        SplitResult result = scene.Split();

        scene.AssertSound(result);
        Assert.HasCount(5, result.Nuclei);
    }

    [TestMethod]
    [DataRow(1.0)]
    [DataRow(3.0)]
    public void BallsAboveEachOtherAreSplitAtAnySpacing(double spacingZ)
    {
        var grid = new MaskGrid(40, 40, (int)(60 / spacingZ), 0.2, 0.2, 0.2 * spacingZ);
        Scene scene = new Scene(grid).Ball(20, 20, 12, z: 18).Ball(20, 20, 12, z: 39);

        foreach (SplittingOptions options in new[] { new SplittingOptions(), SplittingOptions.Paper })
        {
            SplitResult result = scene.Split(options);

            scene.AssertSound(result);
            Assert.HasCount(2, result.Nuclei);
            Assert.AreEqual(18, result.Nuclei[0].Z * spacingZ, 2.5);
            Assert.AreEqual(39, result.Nuclei[1].Z * spacingZ, 2.5);
        }
    }

    [TestMethod]
    public void TheRadiusIsMeasuredThroughTheSpacing()
    {
        Scene scene = new Scene(new MaskGrid(40, 40, 12, SpacingZ: 3)).Ball(20, 20, 12, z: 17);

        Assert.AreEqual(12, NucleusRadius.Estimate(scene.Mask, scene.Grid).Radius, 0.3);
    }

    [TestMethod]
    public void TheRadiusIsThatOfTheNucleiAndNotOfClumpsSpecksOrABlot()
    {
        Scene scene = new Scene(600, 300).Ball(500, 150, 80);
        for (int i = 0; i < 20; i++)
        {
            scene.Ball(30 + (i % 5 * 70), 30 + (i / 5 * 50), 10).Ball(47 + (i % 5 * 70), 30 + (i / 5 * 50), 10);
        }

        for (int i = 0; i < 1000; i++)
        {
            scene.Mask[scene.Grid.IndexOf(i % 100 * 3, 240 + (i / 100 * 3), 0)] = 1;
        }

        Assert.AreEqual(10, NucleusRadius.Estimate(scene.Mask, scene.Grid).Radius, 0.5);
    }

    [TestMethod]
    [DataRow(8)]
    [DataRow(15)]
    public void ASheetIsSplitWindowByWindow(int radius)
    {
        Scene scene = Scene.Sheet(20, 20, radius);

        SplitResult result = scene.Split();

        scene.AssertSound(result);
        Assert.AreEqual(400, result.Nuclei.Length, 4);
    }

    private static Scene DrawClumps(Scene scene, int zoom, int left)
    {
        (int X, int Y)[] centers = [(12, 12), (24, 13), (18, 23), (50, 15), (61, 20), (55, 39)];
        Array.ForEach(centers, center => scene.Ball(left + (center.X * zoom), center.Y * zoom, 7 * zoom));
        return scene;
    }
}
