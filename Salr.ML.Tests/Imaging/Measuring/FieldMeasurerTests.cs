using CsCheck;
using Salr.ML.Imaging;
using Salr.ML.Imaging.Measuring;
using static Salr.ML.Tests.Imaging.Measuring.Measured;

namespace Salr.ML.Tests.Imaging.Measuring;

/// <summary>
/// Values that are not plain arithmetic are from scikit-image 0.19's gaussian and SciPy's distance_transform_edt.
/// </summary>
[TestClass]
public sealed class FieldMeasurerTests
{
    private static readonly NucleiOptions All = new() { Measure = NucleiMeasures.All };

    [TestMethod]
    [DataRow(1, 47.024725, 7.550689)]
    [DataRow(25, 52.140107, 6.808616)]
    public void TheRingStopsAtANeighbourAsScipysDistancesSay(int depth, double mean, double ratio)
    {
        static int Label(int x, int y, int z) =>
            Squared(x - 70, y - 80, z) + Squared(0, y - 80, 0) <= 260 ? 1 : Squared(x - 95, y - 84, z) <= 110 ? 2 : 0;
        double Marker(int x, int y, int z) =>
            100 + (Label(x, y, z) == 1 ? 300 : 0) + (Math.Abs(x - 80) < 30 && Math.Abs(y - 80) < 24
            ? x - 30 + (((7 * x) + (13 * y) + (5 * ((z / 2) + (depth / 2)))) % 31)
            : 0);

        Nucleus nucleus = Field(depth, new() { Measure = NucleiMeasures.Ring }, Label, Marker).Nuclei[0];

        Assert.AreEqual(mean, nucleus.Measurements["ring_mean_1"], 1e-4);
        Assert.AreEqual(ratio, nucleus.Measurements["ring_ratio_1"], 1e-4);
    }

    [TestMethod]
    [DataRow(14, 1, new[] { 0.05994, 0.06141, 0.13029, 0.89530 }, 0.01)]
    [DataRow(14, 25, new[] { 0.07247, 0.04842, 0.12482, 0.93526 }, 0.01)]
    [DataRow(60, 1, new[] { 0.06126, 0.06113, 0.12988, 0.89553 }, 0.02)]
    public void TextureIsThatOfScikitImagesBlursAtAnyGainAndOffset(int radius, int depth, double[] expected, double tolerance)
    {
        double Chromatin(int x, int y, int z) => Ball(radius)(x, y, z) * (500
            + (150 * Math.Sin(9.0 * (x - 80) / radius) * Math.Cos(7.0 * (y - 80 + z) / radius))
            - (100 * Squared(x - 80, y - 80, 0) / radius / radius));

        Nucleus nucleus = Field(depth, All, Ball(radius), (x, y, z) => 1000 + (3 * Chromatin(x, y, z))).Nuclei.Single();

        foreach ((string name, double value) in Texture.Names.Zip(expected))
        {
            Assert.AreEqual(value, nucleus.Measurements[$"{name}_1"], tolerance * value, name);
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(25)]
    public void AnEvenStainOnASlopingGroundHasItsOwnMeanAndNothingElse(int depth)
    {
        Func<int, int, int, int> ball = Ball(14, centerX: 40);

        Nucleus nucleus =
            Field(depth, All, ball, (x, y, z) => 500 + (0.5 * x) + (0.25 * y) + (2000 * ball(x, y, z))).Nuclei.Single();

        // A block that a nucleus half covers is off by the slope over a quarter of its side.
        Assert.AreEqual(540, nucleus.Measurements["background_1"], 1);
        Assert.AreEqual(2000, nucleus.Intensities[0].Mean, 1);
        Assert.AreEqual(2000, nucleus.Intensities[0].Sum / nucleus.Area, 1);
        Assert.AreEqual(0, nucleus.Measurements["ring_mean_1"], 1);
        Assert.AreEqual(0, nucleus.Measurements["texture_contrast_1"], 0.002);
        Assert.AreEqual(1, nucleus.Measurements["texture_rim_1"], 0.001);
        Assert.AreEqual(0, nucleus.Measurements["foci_1"]);
        Assert.AreEqual(0, nucleus.Measurements["micronuclei"]);
    }

    [TestMethod]
    public void SizesInMicronsAreThoseOfADiscAndABall()
    {
        var options = new NucleiOptions { PixelSize = 0.25 };
        Nucleus disc = Field(1, options, Ball(20), (_, _, _) => 7).Nuclei.Single();
        Nucleus ball = Field(25, options, Ball(20), (_, _, _) => 7).Nuclei.Single();

        Assert.AreEqual(Math.PI * 25, disc.Measurements["area_um2"], 0.4);
        Assert.AreEqual(disc.Perimeter / 4, disc.Measurements["perimeter_um"]);
        Assert.AreEqual(4 * Math.PI * 125 / 3, ball.Measurements["volume_um3"], 8);
        Assert.AreEqual(10, disc.Measurements["major_axis_um"], 0.1);
        Assert.AreEqual(10, ball.Measurements["minor_axis_um"], 0.1);
        Assert.AreEqual(7, disc.Intensities[0].Mean, "Without a measure, no background is taken off.");
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(25)]
    public void AMicronucleusCountsForTheNearestNucleusAndAHotPixelOrAFarBodyForNone(int depth)
    {
        static int Label(int x, int y, int z) => Ball(15, 40)(x, y, z) + (2 * Ball(15, 95)(x, y, z));
        static bool IsStained(int x, int y, int z) =>
            Label(x, y, z) > 0 || Ball(3, 72)(x, y, z) > 0 || (x, y, z) == (18, 80, 0) || Squared(x - 70, y - 10, z) <= 9;

        MeasuredField field = Field(depth, All, Label, (x, y, z) => IsStained(x, y, z) ? 600 : 100);

        CollectionAssert.AreEqual(
            new[] { 0.0, 1 }, Array.ConvertAll(field.Nuclei, nucleus => nucleus.Measurements["micronuclei"]));
        Assert.AreEqual((72, 80), (field.Micronuclei[0].X, field.Micronuclei[0].Y));
    }

    [TestMethod]
    public void OddNucleiAndMissingPixelsAreMeasuredWithoutFailing()
    {
        Func<int, int, int, int>[] shapes =
            [(_, _, _) => 1, (x, y, _) => x + y == 0 ? 1 : 0, (_, y, _) => y == 9 ? 1 : 0, Ball(9)];
        foreach (Func<int, int, int, int> shape in shapes)
        {
            MeasuredField field =
                Field(1, All, shape, (x, y, _) => x % 16 == 0 ? double.NaN : x * y % 97, (x, y, _) => x * y % 89);

            Assert.IsTrue(double.IsFinite(field.Nuclei.Single().Measurements["foci_2"]));
        }

        Assert.Contains("foci_1", Field(1, All, (_, _, _) => 0, (x, _, _) => x).Columns);
    }

    [TestMethod]
    public void AQuantileIsThatOfTheSortedValues() => Gen.Select(Gen.Int[-5, 20].Array[1, 60], Gen.Double.Unit).Sample(
        (values, share) => Ranks.Quantile(Array.ConvertAll(values, value => (float)value), share)
            == values.Order().ElementAt(Math.Min(values.Length - 1, (int)(share * values.Length))),
        seed: "0000000000001",
        threads: 1);
}
