using Salr.ML.Samples;
using Salr.ML.Wells;

namespace Salr.ML.Tests.Wells;

[TestClass]
[TestCategory("Vectors")]
public sealed class LandscapeTests
{
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    [DataRow(4)]
    [DataRow(7)]
    public void KernelSumsMatchAPlainLoop(int dimensions)
    {
        PointSet points = Normal(101, dimensions);
        float[] place = [.. Enumerable.Range(1, dimensions).Select(axis => 0.2f * axis)];
        double Root(int point) => Math.Max(
            0,
            1 - (Math.Pow(DistanceMetric.Euclidean.Distance(points.Point(point), place), 2) / 16));
        var gradient = new float[dimensions];

        float density = dimensions <= KernelSum.FusedAxes
            ? KernelSum.Fused(points, 0, points.Weights.Length, 4, place, gradient)
            : KernelSum.General(points, 0, 4, place, gradient, new float[points.Weights.Length]);

        Assert.AreEqual(Enumerable.Range(0, 101).Sum(point => Math.Pow(Root(point), 8)), density, 1e-3);
        for (int axis = 0; axis < dimensions; axis++)
        {
            double expected = Enumerable.Range(0, 101)
                .Sum(point => Math.Pow(Root(point), 7) * (points.Axes[axis][point] - place[axis]));
            Assert.AreEqual(expected, gradient[axis], 1e-3);
        }
    }

    [TestMethod]
    public void SmoothingSpreadsARowOverTheBinsAroundItAndLosesNone()
    {
        var row = new PointSet(3, 1);
        row.Weights[0] = 7;

        DensityGrid grid = BinCounter.Count(row, GridFrame.Spanning(row, 1), 10);

        Assert.AreEqual(1, grid.Lines.ToArray().Sum(line => grid.Line(line).ToArray().Sum()), 1e-6);
        Assert.AreEqual(Math.Pow(0.787, 3), grid.At([0, 0, 0]), 1e-6);
        Assert.AreEqual(0.787 * 0.1065 * 0.1065, grid.At([1, 0, -1]), 1e-6);
    }

    [TestMethod]
    public void OutliersDoNotStretchTheGrid()
    {
        PointSet points = Normal(20_000, 3);
        float bin = GridFrame.Around(points, null, 30, 20).Bin;
        points.Axes[0][0] = 900;
        points.Axes[2][1] = -400;

        Assert.AreEqual(bin, GridFrame.Around(points, null, 30, 20).Bin, 0.3 * bin);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheForceIsTheScaledSlopeOfThePotential(bool binned)
    {
        PointSet points = Normal(200_000, 2);
        ILandscape landscape = binned
            ? new BinnedLandscape(BinCounter.Count(points, GridFrame.Spanning(points, 0.3), 10), 5e-4, new WellOptions())
            : new UnbinnedLandscape(points, 0.2, 1e-3, 5000, new WellOptions(), new SeededRandom(1));
        IReadOnlyList<float[]> sites = landscape.Sites(0, 1);
        var forces = new float[2 * sites.Count];

        landscape.CreateWell(6).Force(
            [.. sites.Select(site => 6 * site[0]), .. sites.Select(site => 6 * site[1])],
            forces,
            sites.Count,
            sites.Count);

        double[] sizes = [.. sites.Select((_, i) => double.Hypot(forces[i], forces[sites.Count + i])).Order()];
        Assert.AreEqual(0.4, sizes[(int)(0.99 * sizes.Length)], 0.03);
        foreach ((int i, float[] site) in sites.Index().Where(site => double.Hypot(site.Item[0], site.Item[1]) > 1))
        {
            double inward = -((site[0] * forces[i]) + (site[1] * forces[sites.Count + i])) / double.Hypot(site[0], site[1]);
            Assert.IsGreaterThan(0.8 * double.Hypot(forces[i], forces[sites.Count + i]), inward);
        }
    }

    [TestMethod]
    [DataRow(2, 2 * 1.7320508)]
    [DataRow(3, 4 * Math.PI / 3)]
    public void ALatticeGivesOneStartToEachCell(int dimensions, double cellVolume)
    {
        var random = new SeededRandom(1);
        double side = dimensions == 2 ? 120 : 32;
        float[][] candidates = [.. Enumerable.Range(0, 100_000)
            .Select(_ => Enumerable.Range(0, dimensions).Select(_ => (float)(side * random.NextDouble())).ToArray())];

        int starts = Starts.OnLattice(candidates, 1, random).Length;

        Assert.AreEqual(1, starts * cellVolume / Math.Pow(side, dimensions), 0.05);
    }

    [TestMethod]
    public void ThinningKeepsTheWeightAndFavoursRareRows()
    {
        PointSet points = Normal(30_000, 2);
        points.Axes[0].AsSpan(0, 30).Fill(20);

        (PointSet thinned, int[] indices) = Thinning.ByCrowding(points, 1, 1000, new SeededRandom(1));

        Assert.AreEqual(1000, thinned.Count, 10);
        Assert.AreEqual(30_000, thinned.TotalWeight, 900);
        Assert.IsGreaterThan(5, indices.Count(index => index < 30));
    }

    private static PointSet Normal(int count, int dimensions)
    {
        float[][] rows = Populations.OneGaussian(dimensions, 1).Take(count, 1).Rows;
        var points = new PointSet(dimensions, count);
        points.Weights.AsSpan(0, count).Fill(1);
        for (int i = 0; i < count * dimensions; i++)
        {
            points.Axes[i % dimensions][i / dimensions] = rows[i / dimensions][i % dimensions];
        }

        return points;
    }
}
