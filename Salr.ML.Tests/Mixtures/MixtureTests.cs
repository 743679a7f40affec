using Salr.ML.Mixtures;

namespace Salr.ML.Tests.Mixtures;

[TestClass]
public sealed class MixtureTests
{
    [TestMethod]
    [TestCategory("Vectors")]
    public void EmRecoversOverlappingComponentsFromAPoorStart()
    {
        PointSet points = Points.Blobs([0, 3], [0.7, 0.3], 10_000);
        var mixture = Mixture.OfGroups(points, points.Slices(0.5f), Points.OneThread);
        double before = mixture.LogLikelihood();

        for (int sweep = 0; sweep < 12; sweep++)
        {
            mixture.Improve(Mixture.RoundsPerSweep, 0);
        }

        Assert.IsGreaterThan(before, mixture.LogLikelihood());
        Assert.AreEqual(0.3, mixture.Moments[1].Weight / points.Count, 0.02);
        Assert.AreEqual(3, mixture.Moments[1].Mean[0], 0.1);
        Assert.AreEqual(1, mixture.Moments[0].Variance(0), 0.1);
    }

    [TestMethod]
    public void AComponentWithTooFewRowsIsDroppedAndTheRestKeepTheirOrigins()
    {
        PointSet points = Points.Blobs([0, 20, 40], [0.5, 0.004, 0.496], 1000);
        var mixture = Mixture.OfGroups(points, points.Slices(10, 30), Points.OneThread);

        mixture.Improve(1, fewestRows: 12);

        CollectionAssert.AreEqual(new[] { 0, 2 }, mixture.Origins);
        Assert.AreEqual(1000, mixture.Members().Sum(rows => rows.Length));
    }

    [TestMethod]
    public void TheThreadCountChangesNoBit()
    {
        PointSet points = Points.Blobs([0, 3], [0.7, 0.3], 20_000);
        float[] Fit(int threads)
        {
            var mixture = Mixture.OfGroups(points, points.Slices(-1, 1, 3), Workers.Of(threads));
            mixture.Improve(3, 0);
            return [.. mixture.Components.SelectMany(component => component.Whitening.Concat(component.Mean))];
        }

        CollectionAssert.AreEqual(Fit(1), Fit(5));
    }

    [TestMethod]
    public void ShrinkageWidensAComponentOfFewRowsAndLeavesOneOfManyAlone()
    {
        var common = new Moments(10_000, 10_000, [0, 0], [1, 0, 0, 1]);
        var needle = new Moments(2, 2, [5, 5], [1, 0, 0, 0]);
        var shrinkage = new Shrinkage([common, needle]);

        Assert.AreEqual(1, shrinkage.Apply(common).Variance(1), 0.001);
        Assert.IsInRange(0.3, 1.0, shrinkage.Apply(needle).Variance(1));
    }
}
