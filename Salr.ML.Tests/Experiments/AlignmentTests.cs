using Salr.ML.Batches;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.Rows;

namespace Salr.ML.Tests.Experiments;

[TestClass]
public sealed class AlignmentTests
{
    private static readonly double[][] s_centers = [[0, 0, 0, 0], [8, 0, 3, 0], [0, 9, 6, 0], [7, 7, -4, 0]];
    private static readonly double[] s_gains = [1.15, 0.85, 1.1, 1.2];
    private static readonly double[] s_offsets = [1.5, -1, -1.2, 0.5];
    private static readonly int[] s_usual = [4, 3, 2, 1];
    private static readonly Lazy<Landmarks> s_model = new(() => Model(Draw(s_usual, seed: 1)));

    [TestMethod]
    [DataRow(new[] { 4, 3, 2, 1 }, 1)]
    [DataRow(new[] { 0, 3, 2, 1 }, 1)]
    [DataRow(new[] { 4, 3, 2, 9 }, 1)]
    [DataRow(new[] { 0, 1, 0, 0 }, 1)]
    [DataRow(new[] { 4, 3, 2, 1 }, 20)]
    [DataRow(new[] { 4, 3, 2, 5 }, 6)]
    public void GainAndOffsetAreRemovedWhateverTheShares(int[] shares, int offsetFactor)
    {
        double[][] truth = Draw(shares, seed: 2);
        Assert.IsLessThan(0.15, Error(truth, Align(s_model.Value, Shift(truth, offsetFactor))));
    }

    [TestMethod]
    [DataRow(new[] { 0, 3, 2, 1 })]
    [DataRow(new[] { 1, 0, 0, 0 })]
    public void PopulationsThatTheModelLacksAreNotPulledOntoItsOwn(int[] known)
    {
        double[][] truth = Draw(s_usual, seed: 2);
        Assert.IsLessThan(0.5, Error(truth, Align(Model(Draw(known, seed: 1)), Shift(truth))));
    }

    [TestMethod]
    public void WildValuesAndALargeOffsetCostNothing()
    {
        static double[][] Far(double[][] rows) => [.. rows.Select(row => row.Select(value => value + 1e9).ToArray())];
        double[][] truth = Draw(s_usual, seed: 2);
        double[][] batch = Far(Shift(truth));
        batch[^1][0] = 1e30;
        Assert.IsLessThan(0.15, Error(Far(truth)[..^1], Align(Model(Far(Draw(s_usual, seed: 1))), batch)[..^1]));
    }

    [TestMethod]
    public void ZerosStayZerosAndCountsAreLeftAlone()
    {
        static double[][] Measured(double[][] rows) =>
            [.. rows.Select(row => (double[])[Math.Max(0, row[0]), .. row[1..3], Math.Round(row[3])])];
        double[][] truth = Measured(Draw(s_usual, seed: 2));
        double[][] batch = [.. Shift(truth).Zip(truth, (row, own) => (double[])[.. row[..3], own[3]])];

        double[][] corrected = Align(Model(Measured(Draw(s_usual, seed: 1))), batch);

        Assert.IsTrue(
            truth.Zip(corrected).All(row => (row.First[0] == 0) == (row.Second[0] == 0) && row.First[3] == row.Second[3]));
        Assert.IsLessThan(0.15, Error(truth, corrected));
    }

    [TestMethod]
    public void AProjectedTableIsCorrectedInEveryColumn()
    {
        static double[][] Wide(int seed)
        {
            var random = new SeededRandom(seed);
            return [.. Enumerable.Range(0, 900).Select(row => Enumerable.Range(0, 100)
                .Select(column => (column < 30 && column % 3 == row % 3 ? 6 : 0) + random.NextGaussian()).ToArray())];
        }

        Landmarks model = Model(Wide(seed: 1));
        Assert.IsNotNull(model.Map.Directions);
        Assert.IsLessThan(0.2, Error(Wide(seed: 2), Align(model, Shift(Wide(seed: 2)))));
    }

    [TestMethod]
    public void CorrectionsOfFormatVersionOneStillOpen()
    {
        var saved = SavedBatches.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "batches-v1.txt")));
        double[] row = [12, 0.5, 7];

        saved.Batches.Single(batch => batch.Fingerprint == ulong.MaxValue).Correction.Apply(row);

        CollectionAssert.AreEqual(new[] { 24.0, 0, 7 }, row);
    }

    private static Landmarks Model(double[][] rows) => new(SalrModel.Fit(rows).State);

    private static double[][] Draw(int[] shares, int seed)
    {
        var random = new SeededRandom(seed);
        int[] populations = [.. shares.SelectMany((share, population) => Enumerable.Repeat(population, share))];
        return [.. Enumerable.Range(0, 2000).Select(row =>
            Array.ConvertAll(s_centers[populations[row % populations.Length]], center => center + random.NextGaussian()))];
    }

    private static double[][] Shift(double[][] rows, int offsetFactor = 1) => [.. rows.Select(row =>
        row.Select((value, column) => (s_gains[column % 4] * value) + (offsetFactor * s_offsets[column % 4])).ToArray())];

    private static double[][] Align(Landmarks model, double[][] rows)
    {
        BatchCorrection correction =
            Alignment.Fit(model, new RowSample(rows, [.. rows.Select(_ => 1.0)]), CancellationToken.None).Correction;
        Array.ForEach(rows, row => correction.Apply(row));
        return rows;
    }

    /// <summary>The root mean square of what is left of the effect, in a population's deviations.</summary>
    private static double Error(double[][] truth, double[][] corrected) => Math.Sqrt(
        truth.SelectMany(row => row).Zip(
            corrected.SelectMany(row => row), (first, second) => Math.Pow(first - second, 2)).Average());
}
