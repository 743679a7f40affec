using Salr.ML.Joining;

namespace Salr.ML.Tests.Joining;

[TestClass]
public sealed class ValleyTests
{
    [TestMethod]
    [DataRow("normal", 0.5)]
    [DataRow("normal", 2.0)]
    [DataRow("flat", 0.6)]
    [DataRow("exponential", 2.0)]
    [DataRow("log-normal", 2.0)]
    [DataRow("Student's t", 2.0)]
    public void OnePopulationHasNoValleyWhereverItIsCut(string shape, double cut)
    {
        float[] values = Draw(50_000, random => shape switch
        {
            "normal" => random.NextGaussian(),
            "flat" => random.NextDouble(),
            "exponential" => -Math.Log(1 - random.NextDouble()),
            "log-normal" => Math.Exp(0.6 * random.NextGaussian()),
            _ => random.NextGaussian() / Math.Sqrt(-Math.Log((1 - random.NextDouble()) * (1 - random.NextDouble())) / 2),
        });

        Assert.IsGreaterThanOrEqualTo(1, Ratio(values, cut));
    }

    [TestMethod]
    public void TheRatioIsTheDepthOfADipAmongManyRows()
    {
        // Midway between two normals 4 apart the density is 2 exp(-2) of that at either mean.
        Assert.AreEqual(2 * Math.Exp(-2), Ratio(TwoNormals(4, 400_000), 2), 0.03);
    }

    [TestMethod]
    public void AShallowDipShowsOnlyAmongManyRows()
    {
        Assert.IsGreaterThan(1, Ratio(TwoNormals(2.8, 100), 1.4));
        Assert.IsLessThan(0.85, Ratio(TwoNormals(2.8, 50_000), 1.4));
    }

    [TestMethod]
    public void ALevelArmHasAValleyThoughItHasNoDip()
    {
        float[] values = Draw(100_000, random => random.NextDouble() < 0.03 ? 7 * random.NextDouble() : random.NextGaussian());

        Assert.IsLessThan(0.6, Ratio(values, 3));
    }

    [TestMethod]
    public void HeavyRowsAreNoMoreEvidenceThanLightOnes()
    {
        float[] values = TwoNormals(3, 400);

        Assert.AreEqual(Ratio(values, 1.5), Ratio(values, 1.5, weight: 256), 1e-6);
    }

    private static float[] TwoNormals(double gap, int rows) =>
        Draw(rows, random => (gap * random.Next(2)) + random.NextGaussian());

    private static float[] Draw(int rows, Func<SeededRandom, double> draw)
    {
        var random = new SeededRandom(1);
        return [.. Enumerable.Range(0, rows).Select(_ => (float)draw(random))];
    }

    private static double Ratio(float[] values, double cut, float weight = 1)
    {
        Marginal Side(bool isAbove)
        {
            float[] own = Array.FindAll(values, value => value > cut == isAbove);
            double mean = own.Average();
            return new Marginal(mean, Math.Sqrt(own.Average(value => Math.Pow(value - mean, 2))), weight * own.Length);
        }

        var valley = new Valley(Side(false), Side(true), weight);
        valley.Add(values, Array.ConvertAll(values, _ => weight));
        int above = values.Count(value => value > cut);
        return valley.Ratio(new Evidence(1, values.Length).Tries(Math.Min(above, values.Length - above)));
    }
}
