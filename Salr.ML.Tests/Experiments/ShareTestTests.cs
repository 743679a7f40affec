using Salr.ML.IO;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.Samples;

namespace Salr.ML.Tests.Experiments;

[TestClass]
public sealed class ShareTestTests
{
    // From R: φ by quasibin of the package aod 1.3.3, then the deviances of glm with Williams's weights, and pf.
    // The third has less than binomial variation, so its φ is 0.
    [TestMethod]
    [DataRow(new[] { 52, 71, 38, 66, 49, 171, 140, 215, 122, 188 }, new[] { 3000 }, 5, null, 9.803824802e-05)]
    [DataRow(new[] { 12, 950, 130, 41, 2300, 77, 610 }, new[] { 150, 9000, 2100, 300, 15000, 800, 4000 }, 3, null, 0.04446429267)]
    [DataRow(new[] { 100, 104, 98, 121, 118, 123 }, new[] { 1000 }, 3, null, 0.06890383548)]
    [DataRow(new[] { 0, 3, 1, 0, 9, 40, 2, 0 }, new[] { 2000 }, 4, null, 0.1207816114)]
    [DataRow(new[] { 1900, 1990, 1500, 1200 }, new[] { 2000 }, 2, null, 0.05823402791)]
    [DataRow(
        new[] { 300, 340, 610, 580, 410, 455, 790, 700, 820 },
        new[] { 5000, 5200, 4800, 5100, 4900, 5000, 5300, 4700, 5000 },
        4,
        new[] { 0, 0, 1, 1, 0, 0, 1, 1, 1 },
        0.0006168695021)]
    public void PValuesAreThoseOfR(int[] counts, int[] totals, int controls, int[] blocks, double expected)
    {
        Observation[] samples =
            [.. counts.Select((count, i) => new Observation(count, totals[i % totals.Length], i >= controls, blocks?[i] ?? 0))];
        Assert.AreEqual(expected, ShareTest.PValue(samples), 1e-4 * expected);
    }

    [TestMethod]
    public void AdjustedPValuesAreThoseOfR()
    {
        double[] expected = [0.056, 0.007, 0.0525, 0.5833333333, 0.0525, 0.9, 0.042];
        double[] adjusted = ShareTest.Adjust([0.04, 0.001, 0.03, 0.5, 0.03, 0.9, 0.012]);
        Assert.IsLessThan(1e-9, expected.Zip(adjusted, (first, second) => Math.Abs(first - second)).Max());
    }

    [TestMethod]
    [DataRow(2000, 2000)]
    [DataRow(500, 5000)]
    public void FewNullTestsPassAndAThreefoldChangeIsFound(int controlRows, int treatedRows)
    {
        double[] shares = [0.6, 0.28, 0.1, 0.02];
        var random = new SeededRandom(1);
        AbundanceChange[] Run(int? grown) => Compare(
            [.. Enumerable.Range(0, 5).Select(_ => SimulatedCounts.Draw(shares, null, controlRows, random))],
            [.. Enumerable.Range(0, 5).Select(_ => SimulatedCounts.Draw(shares, grown, treatedRows, random))]).Changes;

        double falseShare = Enumerable.Range(0, 300).SelectMany(_ => Run(null)).Average(change => change.P < 0.05 ? 1.0 : 0);
        Assert.IsInRange(0.02, 0.07, falseShare);
        Assert.IsGreaterThanOrEqualTo(45, Enumerable.Range(0, 50).Count(_ => Run(3)[3].AdjustedP < 0.05));
    }

    [TestMethod]
    public void OneOddSampleIsNoChangeHoweverManyRowsItHas()
    {
        long[] usual = [0, 980, 20];
        AbundanceChange change = Compare([usual, usual, usual, usual], [usual, usual, usual, [0, 700_000, 300_000]]).Changes[1];
        Assert.IsGreaterThan(0.1, change.P.Value);
        Assert.AreEqual(0.09, change.Share, 1e-12);
    }

    [TestMethod]
    public void PopulationsThatAreAbsentOrAloneGiveFiniteNumbers()
    {
        AbundanceChange[] changes = Compare(
            [[7, 1000, 0, 0], [0, 1000, 0, 0], [0, 1000, 0, 0]], [[0, 900, 100, 0], [0, 880, 120, 0], [0, 920, 80, 0]]).Changes;

        Assert.AreEqual(1, changes[0].ControlShare);
        Assert.AreEqual(Math.Log2(0.1 / (0.5 / 3000)), changes[1].Log2Fold, 1e-9);
        Assert.IsInRange(1e-4, 0.02, changes[1].P.Value);
        Assert.AreEqual((0.0, 1.0), (changes[2].Log2Fold, changes[2].P.Value));
    }

    [TestMethod]
    public void AnyCountsGiveAPValueThatSwappingTheGroupsKeeps()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 500; trial++)
        {
            Observation[] samples = [.. Enumerable.Range(0, 4 + random.Next(8)).Select(index =>
            {
                long total = (long)Math.Pow(10, 8 * random.NextDouble());
                double share = random.Next(4) switch { 0 => 0, 1 => trial % 2, _ => Math.Pow(random.NextDouble(), 6) };
                return new Observation((long)(share * total), total, index % 2 == 1, index / 2 % (1 + (trial % 3)));
            })];
            double p = ShareTest.PValue(samples);
            Assert.IsInRange(0, 1, p);
            Assert.AreEqual(p, ShareTest.PValue([.. samples.Select(own => own with { IsTreated = !own.IsTreated })]), 1e-3);
        }
    }

    [TestMethod]
    public void ALoneSampleGivesAFoldButNoP()
    {
        GroupComparison comparison = Compare([[0, 90, 10], [0, 90, 10]], [[0, 60, 40], [5, 0, 0]]);

        Assert.AreEqual(2, comparison.Changes[1].Log2Fold, 1e-12);
        Assert.IsTrue(comparison.Changes.All(change => change.P is null && change.AdjustedP is null));
        Assert.Contains("no row is labelled: treated 1", comparison.Warnings[0]);
        Assert.Contains("fewer in: treated", comparison.Warnings[1]);
    }

    [TestMethod]
    public void ABatchThatHoldsMostOfOneGroupIsNotTakenForIt()
    {
        // The second batch has three times the share, and the treatment does nothing.
        (string Group, string Batch)[] design =
            [.. Enumerable.Range(0, 16).Select(i => (i < 8 ? "control" : "treated", i is < 7 or 8 ? "first" : "second"))];
        long[][] counts =
            [.. design.Select((own, i) => new long[] { 0, 5000, (own.Batch == "first" ? 200 : 600) + (i % 3 * 30) })];
        double P(bool withBatches) => new GroupComparison(
            [.. design.Select(own => new Sample("", own.Group, withBatches ? own.Batch : null))],
            counts,
            "control").Changes[1].P.Value;

        Assert.IsLessThan(0.01, P(withBatches: false));
        Assert.IsGreaterThan(0.2, P(withBatches: true));
    }

    private static GroupComparison Compare(long[][] control, long[][] treated) => new(
        [.. control.Select((_, i) => new Sample($"control {i}", "control")),
            .. treated.Select((_, i) => new Sample($"treated {i}", "treated"))],
        [.. control, .. treated],
        "control");
}
