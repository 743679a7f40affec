using MathNet.Numerics.Statistics;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Measuring;
using Salr.ML.Imaging.Plates;
using static Salr.ML.Tests.Imaging.Measuring.Measured;

namespace Salr.ML.Tests.Imaging.Measuring;

[TestClass]
public sealed class FociTests
{
    private static readonly NucleiOptions Foci = new() { Measure = NucleiMeasures.Foci };

    [TestMethod]
    [DataRow(1)]
    [DataRow(25)]
    public void GaussianFociHaveTheirPlacesAndTheSizeAndMeanOfTheirUpperHalves(int depth)
    {
        const double Width = 2;
        (int X, int Y, int Z)[] places = [(70, 72, depth > 1 ? -8 : 0), (90, 75, 0), (80, 92, depth > 1 ? 6 : 0)];

        MeasuredField field = Find(depth, (x, y, z) => places.Sum(at => 1000 * Spot(x - at.X, y - at.Y, z - at.Z, Width)));

        // The outline is at half the height of the focus once it is blurred by 0.9 pixels.
        double reach = Math.Sqrt(2 * Math.Log(2) * ((Width * Width) + 0.81));
        double size = depth > 1 ? 4 * Math.PI * Math.Pow(reach, 3) / 3 / 2 : Math.PI * reach * reach;
        double share =
            MathNet.Numerics.SpecialFunctions.GammaLowerRegularized(depth > 1 ? 1.5 : 1, reach * reach / 2 / Width / Width);
        double sum = 1000 * share * (depth > 1 ? Math.Pow(Math.Tau, 1.5) * Math.Pow(Width, 3) / 2 : Math.Tau * Width * Width);
        IReadOnlyDictionary<string, double> found = field.Nuclei[0].Measurements;
        CollectionAssert.AreEquivalent(
            places, Array.ConvertAll(field.Foci.Single().Spots, spot => (spot.X, spot.Y, 2 * (spot.Z - (depth / 2)))));
        Assert.AreEqual(3, found["foci_1"]);
        Assert.AreEqual(3 * size, found[depth > 1 ? "foci_volume_1" : "foci_area_1"], 0.15 * 3 * size);
        Assert.AreEqual(sum / size, found["foci_mean_1"], 0.05 * sum / size);
    }

    [TestMethod]
    public void TouchingFociAreSplitAndASaturatedOneIsNot()
    {
        Assert.AreEqual(2, Count((x, y, z) => 500 * (Spot(x - 78, y - 80, z, 1.3) + Spot(x - 82, y - 80, z, 1.3))));
        Assert.AreEqual(1, Count((x, y, z) => Math.Min(1000, 2500 * Spot(x - 80, y - 80, z, 2))));
    }

    [TestMethod]
    public void AHotPixelAndLightFromOutsideAreNoFociButAFocusAtTheOutlineIs()
    {
        Assert.AreEqual(0, Count((x, y, _) => (x, y) == (80, 80) ? 3000 : 0));
        Assert.AreEqual(0, Count((x, y, z) => 3000 * Spot(x - 106, y - 80, z, 2.5)));
        Assert.AreEqual(1, Count((x, y, z) => 500 * Spot(x - 101, y - 80, z, 1.3)));
    }

    [TestMethod]
    [DataRow(40, 0.0, 5)]
    [DataRow(450, 0.0, 5)]
    [DataRow(450, 0.06, 10)]
    public void CountsFollowTheTruthAndNoiseOrAPanNuclearStainHasNone(double diffuse, double mottle, double deviations)
    {
        var random = new SeededRandom(1);
        double height = deviations * Math.Sqrt(DamageScene.Haze + diffuse);
        DamagedCell[] cells = [.. Enumerable.Range(0, 100).Select(index =>
            new DamagedCell(25 + (50 * (index % 10)), 25 + (50 * (index / 10)), 20) { Marker = diffuse, Mottle = mottle }
                .WithFoci(Math.Max(0, index - 50) / 2, () => height, apart: 3, random))];
        var scene = new DamageScene(new Extent(500, 500), cells) { Vignetting = 0.2 };

        double[] counts = [.. Field(scene.Expose(random), scene.Labels(), Foci).Nuclei.Select(one => one.Measurements["foci_2"])];

        Assert.IsLessThan(0.3, counts[..50].Average());
        Assert.IsGreaterThan(0.95, Correlation.Pearson(counts[50..], cells[50..].Select(cell => (double)cell.Foci.Count)));
    }

    [TestMethod]
    public void TheRealPairHasDozensOfFociInEachWholeNucleusAndTheOverlayShowsThem()
    {
        var options = new NucleiOptions { Channels = "DNA=hoe,H2AX=h2ax" };
        MicroscopeImage image = MicroscopeImage.LoadField(SharedData.PathOf("nuclei/assays/1-162hrhoe2.tif"), options.Channels);

        NucleiResult result = NucleiDetector.Detect(image, options with { Measure = NucleiMeasures.Foci });

        double[] counts = [.. result.Nuclei.Where(one => !one.TouchesEdge).Select(one => one.Measurements["foci_H2AX"])];
        Assert.HasCount(6, counts);
        Assert.IsTrue(counts.All(count => count is > 20 and < 90), string.Join(' ', counts));
        CollectionAssert.AreNotEqual(NucleiDetector.Detect(image, options).DrawOverlay(600), result.DrawOverlay(600));
    }

    private static double Spot(double x, double y, double z, double width) => Math.Exp(-Squared(x, y, z) / 2 / width / width);

    private static MeasuredField Find(int depth, Func<int, int, int, double> light)
    {
        var random = new SeededRandom(0);
        Func<int, int, int, int> nucleus = Ball(23);
        return Field(
            depth, Foci, nucleus, (x, y, z) => 100 + (50 * nucleus(x, y, z)) + light(x, y, z) + (5 * random.NextGaussian()));
    }

    private static double Count(Func<int, int, int, double> light) => Find(1, light).Nuclei[0].Measurements["foci_1"];
}
