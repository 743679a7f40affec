using Salr.ML.Particles;

namespace Salr.ML.Tests.Particles;

[TestClass]
public sealed class PairPotentialTests
{
    [TestMethod]
    [DataRow(2, 10, 1.58, 0.87, 2.82)]
    [DataRow(2, 15, 1.84, -1.32, 4.84)]
    public void MatchesThePapersExamples(double minimum, double extent, double amplitude, double mean, double width)
    {
        var potential = PairPotential.Solve(-1, minimum, extent);

        Assert.AreEqual(amplitude, potential.Amplitude, 0.005);
        Assert.AreEqual(mean, potential.Mean, 0.005);
        Assert.AreEqual(width, potential.Width, 0.005);
    }

    [TestMethod]
    [DataRow(-1, 2, 13)]
    [DataRow(-1, 1.8, 12)]
    [DataRow(-3, 6, 40)]
    public void HasTheDepthMinimumAndExtentAskedFor(double depth, double minimum, double extent)
    {
        var potential = PairPotential.Solve(depth, minimum, extent);

        Assert.AreEqual(depth, potential.Value(minimum), 1e-9);
        Assert.AreEqual(0, potential.Derivative(minimum), 1e-9);
        Assert.IsGreaterThan(0, potential.Derivative(extent - 0.01));
        Assert.IsLessThan(0, potential.Derivative(extent + 0.01));
    }

    [TestMethod]
    public void ASettingWithNoRootNamesTheWayOut()
    {
        var error = Assert.Throws<ArgumentException>(() => PairPotential.Solve(-1, 0.3, 30));

        Assert.Contains("solver space", error.Message);
    }
}
