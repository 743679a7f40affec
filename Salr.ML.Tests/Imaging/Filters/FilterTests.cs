using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Tests.Imaging.Filters;

[TestClass]
public sealed class FilterTests
{
    [TestMethod]
    public void TheVectorBlurIsThePlainSum()
    {
        var random = new SeededRandom(1);
        Plane plane = Draw(37, 9, (_, _) => (float)random.NextDouble());
        double[] weights = [.. Enumerable.Range(-6, 13).Select(i => Math.Exp(-i * i / 8.0))];

        float[] blurred = Gaussian.Blur(plane, 2, VoxelSpacing.Cubic).Values;

        for (int i = 0; i < blurred.Length; i++)
        {
            double sum = Enumerable.Range(0, 169).Sum(tap =>
                weights[tap / 13] * weights[tap % 13] * plane.Row(
                    (i / 37) + (tap / 13) - 6, 0)[Math.Clamp((i % 37) + (tap % 13) - 6, 0, 36)]);
            Assert.AreEqual(sum / Math.Pow(weights.Sum(), 2), blurred[i], 1e-5);
        }
    }

    [TestMethod]
    public void BinningAndEnlargingShiftNothing()
    {
        Plane ramp = Draw(30, 20, (x, y) => x + (100 * y));
        var binning = new Binning(3, 2, 1);

        Assert.AreEqual(713, binning.Enlarge(binning.Shrink(ramp), ramp.Extent).Row(7)[13], 1e-3);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheBankGivesMinusTheLaplacianTimesItsWidths(bool roundOnly)
    {
        // At radius 4 the widths are 2, 3 and 4. The bowl's Laplacian is -4 at any blur.
        Plane bowl = Draw(61, 61, (x, y) => -((x - 30) * (x - 30)) - ((y - 30) * (y - 30)));
        double widths = 4 + 9 + 16 + (roundOnly ? 0 : 9 * (6 + 8 + 12));

        Assert.AreEqual(4 * widths, new LaplacianBank(4, roundOnly).Apply(bowl).Row(30)[30], 0.4 * widths);
    }

    private static Plane Draw(int width, int height, Func<int, int, float> value)
    {
        var plane = new Plane(new Extent(width, height));
        Scenes.Draw(width, height, 1, (x, y, _) => value(x, y)).CopyTo(plane.Values, 0);
        return plane;
    }
}
