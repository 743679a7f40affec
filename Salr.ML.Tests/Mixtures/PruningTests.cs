using Salr.ML.Mixtures;

namespace Salr.ML.Tests.Mixtures;

[TestClass]
public sealed class PruningTests
{
    [TestMethod]
    public void SlicesOfOneGaussianAreFusedAndTheHeaviestGivesTheOrigin() =>
        CollectionAssert.AreEqual(new[] { 1 }, Prune(Points.Blobs([0], [1], 2000), -1).Origins);

    [TestMethod]
    [TestCategory("Vectors")]
    public void ARareComponentIsKeptWhileTheHalvesOfALargeOneAreFused()
    {
        Mixture mixture = Prune(Points.Blobs([0, 8], [0.98, 0.02], 2000), 0, 4.5f);

        Assert.AreEqual(2, mixture.Count);
        Assert.AreEqual(8, mixture.Moments.MinBy(component => component.Weight).Mean[0], 0.5);
        Assert.AreEqual(2000, mixture.Moments.Sum(component => component.Weight), 5);
    }

    [TestMethod]
    [DataRow(150, 1)]
    [DataRow(5000, 2)]
    public void OverlappingComponentsAreKeptOnlyOnEnoughEvidence(int rows, int components) =>
        Assert.AreEqual(components, Prune(Points.Blobs([0, 2.6f], [0.5, 0.5], rows), 1.3f).Count);

    [TestMethod]
    public void ThePriceIsThatOfTheBayesianCriterionInTheRowsOwnWeight()
    {
        // A component in the plane has six parameters. These 100 rows weigh 4 each.
        var component = new Moments(400, 1600, [0, 0], [1, 0, 0, 1]);

        Assert.IsInRange(1.0, 1.2, Pruning.Price(component, 100) / (4 * 3 * Math.Log(100)));
    }

    private static Mixture Prune(PointSet points, params float[] cuts)
    {
        var mixture = Mixture.OfGroups(points, points.Slices(cuts), Points.OneThread);
        do
        {
            mixture.Improve(2 * Mixture.RoundsPerSweep, 0);
        }
        while (mixture.Count > 1 && Pruning.Apply(mixture, points));

        return mixture;
    }
}
