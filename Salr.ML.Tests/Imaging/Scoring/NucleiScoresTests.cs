using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Scoring;

[TestClass]
public sealed class NucleiScoresTests
{
    /// <summary>One row with clumps at 0 to 9, 11 to 20 and 22 to 31.</summary>
    private static readonly byte[] ThreeClumps = [.. Enumerable.Range(0, 32).Select(x => (byte)(x % 11 == 10 ? 0 : 1))];

    [TestMethod]
    public void ObjectsMatchOnlyAboveHalfOfTheirUnion()
    {
        Assert.AreEqual(1, NucleiScores.ObjectF1([9, 9, 0, 70_000], [1, 1, 1, 2]));
        Assert.AreEqual(0.5, NucleiScores.ObjectF1([9, 0, 0, 4], [1, 1, 0, 2]));
        Assert.AreEqual(2.0 / 3, NucleiScores.ObjectF1([1, 1, 1, 1], [1, 1, 1, 2]), 1e-12);
        Assert.AreEqual(0, NucleiScores.ObjectF1([0, 0], [1, 1]));
        Assert.AreEqual(1, NucleiScores.ObjectF1([0, 0], [0, 0]));
    }

    [TestMethod]
    public void AHitIsStrictlyNearerAndCountsOnce()
    {
        CenterComparison scores = Compare(found: [2, 3, 18], truth: [2, 15]);

        Assert.AreEqual(2.0 / 5, scores.F1(3), 1e-12);
        Assert.AreEqual(4.0 / 5, scores.F1(3.01), 1e-12);
    }

    [TestMethod]
    public void ACentreCannotHitOneOfAnotherClump() => Assert.AreEqual(0, Compare(found: [9], truth: [11]).F1(10));

    [TestMethod]
    public void ACentreOnTheBackgroundCountsForTheNearestClump() =>
        Assert.AreEqual(1, Compare(found: [10.4, 40], truth: [12, 31]).FractionalDistribution(0));

    [TestMethod]
    public void CountsAreComparedClumpByClumpAndPool()
    {
        CenterComparison first = Compare(found: [2, 15, 24, 29], truth: [2, 13, 18, 26]);
        CenterComparison both = CenterComparison.Combine([first, Compare(found: [5], truth: [5])]);

        CollectionAssert.AreEqual(
            new[] { 1 / 3.0, 1 / 3.0, 1 / 3.0 }, new[] { -1, 0, 1 }.Select(first.FractionalDistribution).ToArray());
        Assert.AreEqual(4 / 6.0, both.FractionalDistribution(0));
        Assert.AreEqual((6, 5, 5), (both.ClumpCount, both.FoundCount, both.TrueCount));
    }

    [TestMethod]
    public void DepthCountsInAStack()
    {
        CenterComparison scores = NucleiScores.CompareCenters([1, 1, 1, 1], 1, 1, [new(0, 0, 0)], [new(0, 0, 3)]);

        Assert.AreEqual((0.0, 1.0), (scores.F1(3), scores.F1(4)));
    }

    [TestMethod]
    public void BadInputIsNamed()
    {
        Assert.Contains("2 pixels", Assert.Throws<ArgumentException>(() => NucleiScores.ObjectF1([1, 1], [1])).Message);
        Assert.Contains(
            "5 x 1", Assert.Throws<ArgumentException>(() => NucleiScores.CompareCenters(ThreeClumps, 5, 1, [], [])).Message);
        Assert.AreEqual("truth", Assert.Throws<ArgumentException>(() => Compare([1], [double.NaN])).ParamName);
        Assert.Contains(
            "empty", Assert.Throws<ArgumentException>(() => NucleiScores.CompareCenters([0], 1, 1, [default], [])).Message);
    }

    private static CenterComparison Compare(double[] found, double[] truth) => NucleiScores.CompareCenters(
        ThreeClumps, 32, 1, found.Select(x => new NucleusCenter(x, 0)), truth.Select(x => new NucleusCenter(x, 0)));
}
