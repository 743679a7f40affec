using System.Globalization;
using Salr.ML.Samples;
using Salr.ML.Scoring;

namespace Salr.ML.Tests.Clustering;

[TestClass]
public sealed class DefaultFitTests
{
    [TestMethod]
    public void CentersAreInTheInputsUnitsAndClustersFallInSize()
    {
        SalrModel model = SalrModel.Fit(Fitting.ThreeBlobs.Take(5000, 1).Rows);

        Assert.HasCount(3, model.Clusters);
        Assert.IsLessThan(0.2, Fitting.Distance(model.Clusters[0].Center, [0, 0, 0]));
        Assert.IsLessThan(0.2, Fitting.Distance(model.Clusters[1].Center, [12, 0, 0]));
        Assert.IsLessThan(0.2, Fitting.Distance(model.Clusters[2].Center, [0, 12, 12]));
        Assert.IsGreaterThan(0.6, model.Clusters.Min(cluster => cluster.Support));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(15)]
    public void RareArmsStayClustersOfTheirOwn(int noiseColumns)
    {
        var table = Populations.RareArms().WithNoise(noiseColumns).Take(200_000, 2);

        SalrModel model = SalrModel.Fit(table.Rows);

        Assert.HasCount(5, model.Clusters);
        Assert.IsGreaterThan(0.6, model.Score(table).F1OfClasses().Min());
    }

    [TestMethod]
    public void CompressingALongTableKeepsARarePopulation()
    {
        var table = Populations.RarePopulation(0.0005, 2).Take(300_000, 2);

        Assert.IsGreaterThan(0.9, SalrModel.Fit(table.Rows).Score(table).F1OfClasses()[3]);
    }

    [TestMethod]
    [DataRow(1, 1, 60_000)]
    [DataRow(2, 1, 1000)]
    [DataRow(2, 10, 60_000)]
    [DataRow(5, 10, 1000)]
    [DataRow(20, 1, 1000)]
    [DataRow(300, 1, 100)]
    public void OneGaussianIsOneCluster(int columns, double stretch, int rows) =>
        Assert.HasCount(1, SalrModel.Fit(Populations.OneGaussian(columns, stretch).Take(rows, 3).Rows).Clusters);

    [TestMethod]
    [DataRow("whole numbers", 1)]
    [DataRow("whole numbers", 2)]
    [DataRow("whole numbers", 4)]
    [DataRow("counts", 3)]
    [DataRow("clipped", 3)]
    [DataRow("skewed", 3)]
    [DataRow("flat", 2)]
    public void OnePopulationOfAnyShapeIsOneCluster(string shape, int columns)
    {
        GeneratedTable population = Fitting.Independent(columns, random => shape switch
        {
            "whole numbers" => Math.Round(1.2 * random.NextGaussian()),
            "counts" => Math.Floor(-2 * Math.Log(1 - random.NextDouble())),
            "clipped" => Math.Max(-0.2, random.NextGaussian()),
            "skewed" => Math.Exp(0.6 * random.NextGaussian()),
            _ => random.NextDouble(),
        });

        Assert.HasCount(1, SalrModel.Fit(population.Take(6000, 4).Rows).Clusters);
    }

    [TestMethod]
    [DataRow(3, 50, 0, 45)]
    [DataRow(4, 60, 1940, 200)]
    [DataRow(4, 3, 150, 2000)]
    public void WideTablesGiveTheObviousClusters(int blobs, int telling, int noise, int rows)
    {
        var table = Populations.Blobs(blobs, telling, telling < 10 ? 9 : 3, seed: 1).WithNoise(noise).Take(rows, 1);

        SalrModel model = SalrModel.Fit(table.Rows);

        Assert.IsGreaterThan(0.95, model.Score(table).AdjustedRand);
        Assert.HasCount(telling + noise, model.Clusters[0].Center);
    }

    [TestMethod]
    public void ThinClustersSideBySideAreFound()
    {
        var table = new GeneratedTable(2, (random, values) =>
        {
            int lane = random.Next(3);
            (double along, double across) = (15 * random.NextGaussian(), (7 * lane) + random.NextGaussian());
            (values[0], values[1]) = ((float)(along + across), (float)(along - across));
            return lane + 1;
        }).Take(3000, 1);

        Assert.IsGreaterThan(0.95, SalrModel.Fit(table.Rows).Score(table).AdjustedRand);
    }

    [TestMethod]
    public void ResolutionAsksForCoarserOrFinerClusters()
    {
        // Two far groups, each of two near clusters, each of two that overlap.
        float[][] centers = [.. Enumerable.Range(0, 8)
            .Select(i => new[] { (i & 1) * 2.9f, ((i >> 1 & 1) * 8) + ((i >> 2) * 60f) })];
        float[][] rows = Populations.Blobs(centers, [.. centers.Select(_ => 0.125)]).Take(40_000, 1).Rows;
        int Count(double resolution) => SalrModel.Fit(rows, new SalrOptions { Resolution = resolution }).Clusters.Count;

        CollectionAssert.AreEqual(new[] { 2, 4, 8, 8 }, new[] { Count(0.5), Count(1), Count(2), Count(5) });
    }

    [TestMethod]
    [DataRow(2, 3000, false)]
    [DataRow(6, 50_000, false)]
    [DataRow(3, 50_000, true)]
    public void TheReportedOptionsRepeatTheResult(int columns, int rows, bool paper)
    {
        float[][] table = Populations.Blobs(6, columns, 3, seed: 2).Take(rows, 1).Rows;
        SalrModel model = SalrModel.Fit(table, (paper ? SalrOptions.Paper : new SalrOptions()) with { Seed = 9 });

        Assert.IsNotNull(model.Options.AttractiveExtent);
        Assert.IsNotNull(model.Options.Well.KernelWidth);
        Assert.IsNotNull(model.Options.Well.DensityFloor);
        Assert.AreEqual(model.Fingerprint(), SalrModel.Fit(table, model.Options).Fingerprint());
    }

    [TestMethod]
    public void ARowFarFromEveryClusterHasAHighOutlierScore()
    {
        float[][] rows = Fitting.ThreeBlobs.Take(5000, 1).Rows;
        SalrModel model = SalrModel.Fit(rows);

        Assert.AreEqual(0.025, rows.Average(row => model.Predict(row).OutlierScore > 1.96 ? 1 : 0), 0.012);
        Assert.IsGreaterThan(5, model.Predict(6, 6, 6).OutlierScore);
        Assert.IsTrue(model.Predict(1e300, -1e300, 0).Score.All(score => float.IsFinite(score) && score >= 0));
    }

    [TestMethod]
    [DataRow("cytometry/flowsom_68983.csv", 2.25, 0.9)]
    [DataRow("cytometry/hsct_09.csv", null, 0.9)]
    [DataRow("benchmarks/a3.csv", null, 0.9)]
    public void RealTablesAgreeWithTheirLabels(string file, double? extent, double least)
    {
        float[][] lines = [.. File.ReadLines(SharedData.PathOf("tables/" + file)).Skip(1)
            .Select(line => line.Split(',').Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        float[][] rows = [.. lines.Select(line => line[..^1])];

        int[] labels = SalrModel.Fit(rows, new SalrOptions { AttractiveExtent = extent }).Labels(rows);

        Assert.IsGreaterThan(least, new Agreement([.. lines.Select(line => (int)line[^1])], labels).AdjustedRand);
    }
}
