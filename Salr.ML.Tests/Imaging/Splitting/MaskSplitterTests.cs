using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Splitting;

/// <summary>What holds of any mask.</summary>
[TestClass]
public sealed class MaskSplitterTests
{
    private static readonly SplittingOptions[] Presets = [new(), SplittingOptions.Paper];

    [TestMethod]
    [DataRow(1, 1, 1)]
    [DataRow(1, 300, 1)]
    [DataRow(300, 1, 1)]
    [DataRow(1, 1, 9)]
    [DataRow(64, 48, 1)]
    [DataRow(20, 20, 20)]
    [DataRow(1600, 1500, 1)]
    public void ABlankMaskHasNoNucleiAndAFullOneHasOne(int width, int height, int depth)
    {
        foreach (SplittingOptions options in Presets)
        {
            var scene = new Scene(new MaskGrid(width, height, depth));
            Assert.IsEmpty(scene.Split(options).Nuclei);

            Array.Fill(scene.Mask, (byte)7);
            SplitResult result = scene.Split(options);

            Assert.AreEqual((width - 1) / 2.0, result.Nuclei.Single().X, 0.5);
            Assert.IsTrue(result.Labels.All(label => label == 1));
        }
    }

    [TestMethod]
    public void AFullMaskIsOneObjectWhateverRadiusIsGiven()
    {
        var scene = new Scene(500, 400);
        Array.Fill(scene.Mask, (byte)1);

        Assert.HasCount(1, scene.Split(radius: 6).Nuclei);
    }

    [TestMethod]
    public void AnyMaskGetsSoundLabelsAndIsLeftAsItWas()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            Scene scene = RandomScene(seed);
            byte[] before = [.. scene.Mask];

            SplitResult result = scene.Split(Presets[seed / 2 % 2], radius: seed % 5 == 0 ? 1 + seed : null);

            scene.AssertSound(result);
            CollectionAssert.AreEqual(before, scene.Mask);
            Assert.AreEqual(
                ConnectedComponents.Objects(scene.Mask, scene.Grid).Length,
                result.Nuclei.DistinctBy(nucleus => nucleus.Clump).Count());
        }
    }

    [TestMethod]
    public void TheThreadCountChangesNothing()
    {
        foreach (Scene scene in new[] { Scene.Sheet(10, 10, 9), RandomScene(2), RandomScene(3) })
        {
            SplitResult one = scene.Split(threads: 1);
            SplitResult many = scene.Split(threads: 4);

            CollectionAssert.AreEqual(one.Nuclei, many.Nuclei);
            Assert.IsTrue(one.Labels.SequenceEqual(many.Labels));
        }
    }

    [TestMethod]
    public void LabelsDoNotWrapPastSixteenBits()
    {
        var scene = new Scene(600, 600);
        for (int i = 0; i < 90_000; i++)
        {
            scene.Mask[scene.Grid.IndexOf(i % 300 * 2, i / 300 * 2, 0)] = 1;
        }

        Assert.AreEqual(90_000, scene.Split().Labels[scene.Grid.IndexOf(598, 598, 0)]);
    }

    [TestMethod]
    public void BadOptionsAreNamed()
    {
        (SplittingOptions Options, string Name)[] cases =
        [
            (new() { Replicates = 0 }, "Replicates"),
            (new() { WignerSeitzRadius = double.NaN }, "WignerSeitzRadius"),
            (new() { WellDepth = 1 }, "WellDepth"),
            (new() { LowestStartPotential = 0.5 }, "LowestStartPotential"),
            (new() { SmallestHole = -1 }, "SmallestHole"),
            (new() { Start = (ParticleStart)9 }, "Start"),
        ];

        foreach ((SplittingOptions options, string name) in cases)
        {
            Assert.Contains(name, Assert.Throws<ArgumentException>(() => new Scene(4, 4).Split(options)).Message);
        }
    }

    [TestMethod]
    public void ACancelledSplitStops()
    {
        Scene scene = Scene.Sheet(4, 4, 9);

        Assert.Throws<OperationCanceledException>(
            () => MaskSplitter.Split(new SplitRequest(scene.Mask, scene.Grid), new CancellationToken(canceled: true)));
    }

    [TestMethod]
    [DataRow(true, 0.92, 0.92)]
    [DataRow(false, 0.96, 0.95)]
    public void AHeldOutMaskOfThePaperKeepsItsScores(bool paper, double f1, double countedRight)
    {
        MicroscopeImage image = MicroscopeImage.Load(SharedData.PathOf("nuclei/clumps/mask_3.tif"));
        var scene = new Scene(image.Width, image.Height);
        Array.ConvertAll(image.GetPixels(), value => (byte)(value != 0 ? 1 : 0)).CopyTo(scene.Mask, 0);
        IEnumerable<NucleusCenter> truth = File.ReadLines(SharedData.PathOf("nuclei/clumps/centers_3.csv")).Skip(1)
            .Select(line => Array.ConvertAll(
                line.Split(','), cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)))
            .Select(cells => new NucleusCenter(cells[0], cells[1]));

        IEnumerable<NucleusCenter> found = scene.Split(Presets[paper ? 1 : 0]).Nuclei.Select(at => new NucleusCenter(at.X, at.Y));

        CenterComparison scores = NucleiScores.CompareCenters(scene.Mask, image.Width, image.Height, found, truth);
        Assert.IsGreaterThan(f1, scores.F1(3));
        Assert.IsGreaterThan(countedRight, scores.FractionalDistribution(0));
    }

    /// <summary>
    /// Balls and holes of any size under noise of any density, in a plane for even seeds and a stack for odd ones.
    /// </summary>
    private static Scene RandomScene(int seed)
    {
        var random = new SeededRandom(seed);
        MaskGrid grid = seed % 2 == 0
            ? new MaskGrid(1 + random.Next(160), 1 + random.Next(160))
            : new MaskGrid(
                1 + random.Next(40), 1 + random.Next(40), 2 + random.Next(15), SpacingZ: 0.5 + (3 * random.NextDouble()));
        var scene = new Scene(grid);
        for (int i = 0; i < 25; i++)
        {
            double z = random.Next(grid.Depth) * grid.AspectZ;
            scene.Ball(
                random.Next(grid.Width), random.Next(grid.Height), 1 + random.Next(grid.Depth > 1 ? 8 : 20), z, (byte)(i % 5));
        }

        for (int flips = (int)(grid.Length * Math.Pow(random.NextDouble(), 3)); flips > 0; flips--)
        {
            scene.Mask[random.Next(grid.Length)] = (byte)random.Next(2);
        }

        return scene;
    }
}
