using Salr.ML.Imaging;
using Salr.ML.Imaging.Measuring;

namespace Salr.ML.Tests.Imaging.Measuring;

/// <summary>The expected values are those of scikit-image 0.19's regionprops on the same shapes.</summary>
[TestClass]
public sealed class RegionMeasurerTests
{
    [TestMethod]
    [DataRow(
        false, 1, new[] { 137, 43.79898987, 18.47661410, 9.41431516, 0.86045526, 0.97163121, 1015.06569343, 8.81869645, 139064 })]
    [DataRow(true, 1, new[] { 126, 52.24873734, 17.42183529, 12.26518682, 0.71018775, 0.72, 1015.11111111, 8.86514686, 127904 })]
    [DataRow(
        false, 9, new[] { 659, double.NaN, 18.93082026, 7.08071822, double.NaN, 0.90150479, 1014.99393020, 8.86759593, 668881 })]
    [DataRow(
        true, 9, new[] { 620, double.NaN, 17.68815924, 7.32208326, double.NaN, 0.67464635, 1015.02580645, 8.88616060, 629316 })]
    public void MeasurementsAreThoseOfScikitImage(bool isCrescent, int depth, double[] expected)
    {
        int firstSlice = depth == 1 ? 4 : 0;
        int[] labels = Scenes.Draw(40, 30, depth, (x, y, z) =>
            (isCrescent ? InCrescent(x, y, z + firstSlice) : InEllipsoid(x, y, z + firstSlice)) ? 1 : 0);
        var channel = new Samples<int>(
            Scenes.Draw(40, 30, depth, (x, y, z) => 1000 + (((7 * x) + (13 * y) + (5 * (z + firstSlice))) % 31)));

        Nucleus found = FieldMeasurer.Measure(
            new MicroscopeImage(new ImageHeader(new Extent(40, 30, depth), 1), [channel]), new SplitResult(labels, [default]),
            Array.ConvertAll(labels, label => (byte)label), new MaskGrid(40, 30, depth), new(), new()).Nuclei.Single();

        (double mean, double deviation, double sum) = found.Intensities.Single();
        double[] actual = [found.Area, found.Perimeter, found.MajorAxis, found.MinorAxis, found.Eccentricity, found.Solidity,
            mean, deviation, sum];
        Assert.IsTrue(expected.Zip(actual)
            .All(pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) < 1e-6), string.Join(", ", actual));
    }

    [TestMethod]
    public void ClumpsAreCountedAndNucleiAtTheEdgeAreKeptAndFlagged()
    {
        var mask = new bool[60, 100];
        for (int i = 0; i < mask.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, 100);
            mask[y, x] = double.Hypot(x - 30, y - 30) < 12 || double.Hypot(x - 50, y - 30) < 12
                || double.Hypot(x - 95, y - 30) < 12;
        }

        Nucleus[] nuclei = [.. NucleiDetector.Detect(mask).Nuclei.OrderBy(nucleus => nucleus.X)];

        CollectionAssert.AreEqual(
            new[] { (2, false), (2, false), (1, true) }, Array.ConvertAll(nuclei, n => (n.ClumpSize, n.TouchesEdge)));
        Assert.AreEqual(30, nuclei[0].X, 1);
        Assert.IsEmpty(nuclei[0].Intensities);
    }

    private static bool InEllipsoid(int x, int y, int z) =>
        (Math.Pow((2 * (x - 12)) + y - 11, 2) / 4) + Math.Pow((2 * (y - 11)) - (x - 12), 2) + (9 * Math.Pow(z - 4, 2)) <= 110;

    private static bool InCrescent(int x, int y, int z) =>
        Math.Pow(x - 30, 2) + Math.Pow(y - 18, 2) + (4 * Math.Pow(z - 4, 2)) <= 60
            && Math.Pow(x - 34, 2) + Math.Pow(y - 16, 2) > 20;
}
