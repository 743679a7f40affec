using Salr.ML.Samples;
using Salr.ML.Scoring;

namespace Salr.ML.Tests.Clustering;

[TestClass]
public sealed class AwkwardInputTests
{
    private static readonly (float[][] Rows, int[] Classes) Table = Fitting.ThreeBlobs.Take(2000, 1);

    [TestMethod]
    public void NoRowsIsAClearError() =>
        Assert.Contains("no rows", Assert.Throws<InvalidDataException>(() => SalrModel.Fit(Array.Empty<float[]>())).Message);

    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(2, 1)]
    [DataRow(100, 0)]
    [DataRow(50_000, 0)]
    public void ATrivialTableIsOneClusterUnderEveryPreset(int count, int step)
    {
        int[][] rows = [.. Enumerable.Range(0, count).Select(row => new[] { 5 + (row * step), 7 })];
        foreach (SalrOptions options in new[] { new SalrOptions(), new SalrOptions { AttractiveExtent = 2 }, SalrOptions.Paper })
        {
            SalrModel model = SalrModel.Fit(rows, options);

            Assert.AreEqual(count, model.Clusters.Single().Rows);
            Assert.AreEqual(7, model.Clusters[0].Center[1]);
            Assert.IsTrue(float.IsFinite(model.Predict(5, 7).Score.Single()));
        }
    }

    [TestMethod]
    public void SmallRandomTablesAlwaysGiveASoundModel()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new SeededRandom(seed);
            (int columns, int levels, double unit) = (1 + random.Next(7), 1 + random.Next(6), Math.Pow(10, random.Next(60) - 30));
            double[][] rows = [.. Enumerable.Range(0, 1 + random.Next(60)).Select(_ => Enumerable.Range(0, columns)
                .Select(column => unit * (column % 2 == 0 ? random.Next(levels) : Math.Exp(levels * random.NextGaussian())))
                .ToArray())];

            SalrModel model = SalrModel.Fit(
                rows,
                new SalrOptions { AttractiveExtent = seed % 3 == 0 ? 1 : null, NumberOfThreads = 1 });

            Assert.AreEqual(rows.Length, model.Clusters.Sum(cluster => cluster.Rows), $"seed {seed}");
            Assert.IsTrue(model.Clusters.SelectMany(cluster => cluster.Center).All(double.IsFinite), $"seed {seed}");
            Assert.IsTrue(
                rows.SelectMany(row => model.Predict(row).Score).All(score => score is >= 0 and < float.PositiveInfinity),
                $"seed {seed}");
        }
    }

    [TestMethod]
    public void DoublesKeepTheirPrecisionUnderAnOffset()
    {
        double[][] shifted = [.. Table.Rows.Select(row => row.Select(value => 1e9 + value).ToArray())];

        SalrModel model = SalrModel.Fit(shifted);

        CollectionAssert.AreEqual(Table.Classes, model.Labels(shifted));
        Assert.AreEqual(1e9 + 12, model.Clusters[1].Center[0], 0.2);
    }

    [TestMethod]
    public void ConstantDuplicateAndRescaledColumnsChangeNothing()
    {
        float[][] padded = [.. Table.Rows.Select(row => new[] { 4, row[2] * 1e6f, row[0], (-3 * row[0]) + 1, row[1] / 1e6f })];

        SalrModel model = SalrModel.Fit(padded);

        CollectionAssert.AreEqual(Table.Classes, model.Labels(padded));
        Assert.AreEqual(-35, model.Clusters[1].Center[3], 0.6);
        Assert.Contains("'Features[0]'", model.Warnings.Single());
    }

    [TestMethod]
    public void MissingAndInfiniteRowsAreCountedAndGetNoLabel()
    {
        float[][] rows = [[float.NaN, 0, 0], .. Table.Rows, [0, float.NegativeInfinity, 0]];

        SalrModel model = SalrModel.Fit(rows);

        Assert.AreEqual(2, model.SkippedRows);
        CollectionAssert.AreEqual((int[])[0, .. Table.Classes, 0], model.Labels(rows));
    }

    [TestMethod]
    public void AColumnWithNoValuesIsNamed() => Assert.Contains(
        "'Features[1]' (missing in 2000 rows)",
        Assert.Throws<InvalidDataException>(
            () => SalrModel.Fit<float>([.. Table.Rows.Select(row => new[] { row[0], float.NaN })])).Message);

    [TestMethod]
    [DataRow(30, 1e4f)]
    [DataRow(2000, 1e30f)]
    public void OneWildOutlierChangesNothingElse(int count, float wild)
    {
        float[][] rows = Table.Rows[..count];

        SalrModel model = SalrModel.Fit<float>([.. rows, [0, wild, 0]]);

        Assert.HasCount(3, model.Clusters);
        Assert.AreEqual(1, new Agreement(Table.Classes[..count], model.Labels(rows)).AdjustedRand);
    }

    [TestMethod]
    [DataRow(30)]
    [DataRow(200)]
    public void ACodeForMissingValuesDoesNotFlattenItsColumn(int coded)
    {
        float[][] rows = [.. Table.Rows.Select((row, index) => index < coded ? [-9999, row[1], row[2]] : row)];

        int[] labels = SalrModel.Fit(rows).Labels(rows);

        Assert.AreEqual(1, new Agreement(Table.Classes[coded..], labels[coded..]).AdjustedRand);
    }

    [TestMethod]
    public void OneVeryHeavyRowHidesNoCluster() => Assert.AreEqual(
        1,
        SalrModel.Fit(Table.Rows, weights: [.. Table.Rows.Select((_, row) => row == 0 ? 5000.0 : 1)]).Score(Table).AdjustedRand);

    [TestMethod]
    public void AMissingWeightIsAnError() => Assert.Contains(
        "Row 1 has the weight NaN",
        Assert.Throws<InvalidDataException>(() => SalrModel.Fit<int>([[1], [2]], weights: [1, double.NaN])).Message);

    [TestMethod]
    public void CopiesOfAFewPointsAreThosePoints()
    {
        int[][] points = [[0, 0], [10, 0], [0, 10]];

        SalrModel model = SalrModel.Fit<int>([.. Enumerable.Range(0, 300).Select(row => points[row % 3])]);

        CollectionAssert.AreEqual(new long[] { 100, 100, 100 }, model.Clusters.Select(cluster => cluster.Rows).ToArray());
    }

    [TestMethod]
    public void WeightsDecideWhatIsThere()
    {
        SalrModel model = SalrModel.Fit(Table.Rows, weights: [.. Table.Classes.Select(label => label == 3 ? 0 : 1e-20)]);

        Assert.HasCount(2, model.Clusters);
        Assert.AreEqual(2000, model.Clusters.Sum(cluster => cluster.Rows));
        Assert.Contains(
            "Row 1 has the weight -1",
            Assert.Throws<InvalidDataException>(() => SalrModel.Fit<int>([[1], [2]], weights: [1, -1])).Message);
    }

    [TestMethod]
    [DataRow(3000)]
    [DataRow(120_000)]
    public void RowsSortedByClassGiveTheSameClusters(int count)
    {
        var table = Populations.Blobs(6, 4, 6, seed: 3).Take(count, 1);
        float[][] sorted = [.. table.Rows.Zip(table.Classes).OrderBy(row => row.Second).Select(row => row.First)];

        int[] labels = SalrModel.Fit(sorted).Labels(table.Rows);

        Assert.IsGreaterThan(0.999, new Agreement(SalrModel.Fit(table.Rows).Labels(table.Rows), labels).AdjustedRand);
    }

    [TestMethod]
    public void ABadOptionNamesItsValueAndRange()
    {
        string Message(SalrOptions options) => Assert.Throws<ArgumentException>(() => SalrModel.Fit(Table.Rows, options)).Message;

        Assert.Contains("Resolution is 0, but must be from 0.1 to 10", Message(new SalrOptions { Resolution = 0 }));
        Assert.Contains("AttractiveExtent is NaN", Message(new SalrOptions { AttractiveExtent = double.NaN }));
        Assert.Contains("Metric.Order is 0.5", Message(new SalrOptions { Particles = new() { Metric = new(0.5) } }));
        Assert.Contains("ColumnScales has 1 values", Message(new SalrOptions { Well = new() { ColumnScales = [1] } }));
    }
}
