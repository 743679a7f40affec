using Salr.ML.Mixtures;
using Salr.ML.Models;

namespace Salr.ML.Tests.Mixtures;

/// <summary>Each vector kernel of the table fit against a plain loop, at sizes that fill no whole vector.</summary>
[TestClass]
[TestCategory("Vectors")]
public sealed class VectorKernelTests
{
    [TestMethod]
    [DataRow(1, 3)]
    [DataRow(2, 17)]
    [DataRow(7, 131)]
    public void MomentsAreThoseOfAPlainLoop(int columns, int count)
    {
        float[][] rows = Rows(columns, count, seed: 1);

        Moments moments = Moments.Of(Points.Of(rows));

        double[] mean = [.. Enumerable.Range(0, columns).Select(axis => rows.Average(row => (double)row[axis]))];
        Assert.AreEqual(count, moments.Rows, 1e-3);
        for (int cell = 0; cell < columns * columns; cell++)
        {
            (int first, int second) = Math.DivRem(cell, columns);
            Assert.AreEqual(mean[first], moments.Mean[first], 1e-5);
            Assert.AreEqual(
                rows.Average(row => (row[first] - mean[first]) * (row[second] - mean[second])), moments.Covariance[cell], 1e-4);
        }
    }

    [TestMethod]
    [DataRow(1, 2)]
    [DataRow(4, 3)]
    [DataRow(5, 19)]
    [DataRow(37, 35)]
    public void EmAndTheLabellerGiveTheDensitiesOfAPlainLoop(int columns, int count)
    {
        Component[] components = Components(columns, count);
        float[][] rows = Rows(columns, 70, seed: 0);
        var tails = Tails.For(columns);
        Shares[] shares = new Memberships(Points.Of(rows), tails, Points.OneThread).Sweep(components).Shares;
        ComponentBank.Probe probe = new ComponentBank(components, tails).CreateProbe();
        var found = new float[count];
        foreach ((int index, float[] row) in rows.Index())
        {
            double[] squares = Array.ConvertAll(components, component => Square(component, row));
            double[] logs = [.. components.Zip(squares, (component, square) => component.LogPeak - Falloff(tails, square))];
            int best = Array.IndexOf(logs, logs.Max());

            probe.MoveTo(row);

            Assert.AreEqual(best, probe.Best);
            Assert.AreEqual(squares.Min(), probe.LeastSquare(), 1e-4 * (1 + squares.Min()));
            probe.WriteLogsInGroups(found);
            Assert.IsLessThan(2e-3, logs.Zip(found, (plain, fast) => Math.Abs(plain - fast)).Max());

            // EM leaves out the shares that are next to nothing.
            double share = 1 / logs.Sum(log => Math.Exp(log - logs[best]));
            Assert.AreEqual(share, shares[best].Values[Array.IndexOf(shares[best].Points, index)], 0.02);
        }
    }

    [TestMethod]
    public void NegentropyIsThatOfAKnownShape()
    {
        // Evenly spread points have no skew, and an excess kurtosis of -1.2.
        PointSet points = Points.Of([.. Enumerable.Range(0, 1001).Select(row => new[] { row / 100f })]);

        Assert.AreEqual(1.2 * 1.2 / 48, Negentropy.Of(points.Axes[0], points.Weights), 1e-4);
    }

    private static Component[] Components(int columns, int count) => [.. Enumerable.Range(1, count).Select(seed =>
    {
        Moments moments = Moments.Of(Points.Of(Rows(columns, 3 * (columns + 1), seed)));
        return Component.Of(seed, [.. Rows(columns, 1, -seed)[0].Select(value => 2.0 * value)], moments.Covariance);
    })];

    private static double Square(Component component, float[] row) => Enumerable.Range(0, row.Length).Sum(axis => Math.Pow(
        Enumerable.Range(0, axis + 1).Sum(column =>
            (double)component.Whitening[Component.RowStart(axis) + column] * (row[column] - component.Mean[column])),
        2));

    private static double Falloff(Tails tails, double square) => float.IsInfinity(tails.Freedom)
        ? square / 2
        : (tails.Freedom + tails.Dimensions) / 2 * Math.Log(1 + (square / (tails.Freedom - 2)));

    private static float[][] Rows(int columns, int count, int seed) =>
        Samples.Populations.OneGaussian(columns, 1.5).Take(count, seed).Rows;
}
