using Salr.ML.Scoring;

namespace Salr.ML.Tests.Clustering;

[TestClass]
public sealed class AgreementTests
{
    [TestMethod]
    public void ScoresMatchValuesWorkedOutByHand()
    {
        // Class 1 is cluster 1; class 2 is split in two; the unlabelled row must not count.
        var agreement = new Agreement([1, 1, 2, 2, 0], [1, 1, 2, 3, 1]);

        Assert.AreEqual(4.0 / 7, agreement.AdjustedRand, 1e-12);
        Assert.AreEqual(5.0 / 6, agreement.FMeasure, 1e-12);
        CollectionAssert.AreEqual(new[] { 1, 2.0 / 3 }, agreement.F1OfClasses());
    }

    [TestMethod]
    public void AClusterServesOnlyOneClass() =>
        Assert.AreEqual(6.0 / 7 / 2, new Agreement([1, 1, 1, 2], [1, 1, 1, 1]).ClassF1, 1e-12);

    [TestMethod]
    public void TheAssignmentIsTheBestOfAllPermutations()
    {
        static double Best(double[][] gains, int row, int used) => row == gains.Length
            ? 0
            : Enumerable.Range(0, 6).Where(column => (used >> column & 1) == 0)
            .Max(column => gains[row][column] + Best(gains, row + 1, used | (1 << column)));

        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            double[][] gains = [.. Enumerable.Range(0, 5)
                .Select(_ => Enumerable.Range(0, 6).Select(_ => random.NextDouble()).ToArray())];

            Assert.AreEqual(Best(gains, 0, 0), Assignment.Best(gains).Select((column, row) => gains[row][column]).Sum(), 1e-12);
        }
    }
}
