using Salr.ML.Rows;

namespace Salr.ML.Tests.Rows;

[TestClass]
public sealed class SamplerTests
{
    private const int Capacity = 1000;

    [TestMethod]
    public void AShortTableIsKeptWholeWithItsOwnWeights()
    {
        RowSample sample = Sample(0, 300, weight: row => row).Finish();

        CollectionAssert.AreEquivalent(Enumerable.Range(1, 299).ToArray(), Numbers(sample), "The row of no weight is left out.");
        CollectionAssert.AreEqual(sample.Rows.Select(row => row[0]).ToArray(), sample.Weights);
    }

    [TestMethod]
    public void BoostedRowsAreKeptMoreOftenAndWeighLess()
    {
        RowSample sample = Sample(0, 100_000, boost: row => row < 200 ? 256 : 1).Finish();
        double[] rare = [.. sample.Weights.Where((_, row) => sample.Rows[row][0] < 200)];

        Assert.AreEqual(Capacity, sample.Count);
        Assert.HasCount(200, rare);
        Assert.AreEqual(200, rare.Sum(), 1e-9);
        Assert.AreEqual(100_000, sample.Weights.Sum(), 10_000);
    }

    [TestMethod]
    public void TheSampleStandsForEachStretchOfAWeightedTable()
    {
        RowSample sample = Sample(0, 100_000, weight: row => row < 50_000 ? 3 : 1).Finish();

        Assert.AreEqual(0.75, sample.Weights.Where((_, row) => sample.Rows[row][0] < 50_000).Sum() / sample.Weights.Sum(), 0.04);
    }

    [TestMethod]
    public void SamplesOfPartsMergeIntoThatOfTheWholeInAnyOrder()
    {
        RowSample whole = Sample(0, 20_000).Finish();

        RowSample merged = Sample(9000, 20_000).Merge(Sample(0, 500)).Merge(Sample(500, 9000)).Finish();

        CollectionAssert.AreEqual(Numbers(whole), Numbers(merged));
        CollectionAssert.AreEqual(whole.Weights, merged.Weights);
    }

    [TestMethod]
    [TestCategory("Vectors")]
    public void RemoteRowsGetTheHighestBoostAndMostGetNone()
    {
        PointSet rows = Points.Blobs([0, 15], [0.9999, 0.0001], 20_003);
        var rarity = new Rarity(rows);
        rows.Axes[0][rows.Count - 1] = 30;
        var boosts = new float[rows.Weights.Length];

        rarity.Boosts(rows, rows.Count, boosts);

        Assert.AreEqual(256, boosts[rows.Count - 1]);
        Assert.AreEqual(0.9, boosts.Take(rows.Count).Average(boost => boost == 1 ? 1 : 0), 0.001);
    }

    private static int[] Numbers(RowSample sample) => Array.ConvertAll(sample.Rows, row => (int)row[0]);

    /// <summary>A sample of the rows from one number up to another. Each row holds its own number.</summary>
    private static RankedSample Sample(int from, int to, Func<int, double> weight = null, Func<int, float> boost = null)
    {
        var sampler = new PrioritySampler(Capacity, 1, salt: 7);
        var block = new RowBlock(1);
        foreach (int[] rows in Enumerable.Range(from, to - from).Chunk(block.Capacity))
        {
            block.Count = rows.Length;
            foreach ((int place, int row) in rows.Index())
            {
                (block.Values[place], block.Ids[place], block.Weights[place]) = (row, (ulong)row, weight?.Invoke(row) ?? 1);
            }

            block.Seal();
            sampler.Offer(block, boost is null ? [] : rows.Select(boost).ToArray());
        }

        return sampler.Ranked();
    }
}
