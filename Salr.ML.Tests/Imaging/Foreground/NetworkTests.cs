using Salr.ML.Imaging;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Tests.Imaging.Foreground;

[TestClass]
[TestCategory("Vectors")]
public sealed class NetworkTests
{
    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(13, 7)]
    [DataRow(50, 3)]
    [DataRow(3, 18)]
    [DataRow(16, 70)]
    [DataRow(300, 9)]
    public void TheVectorConvolutionIsThePlainSum(int width, int height)
    {
        var random = new SeededRandom(1);
        var filters = new Convolution(3, 8);
        using var input = new FeatureMaps(3, width, height);
        foreach (float[] values in new[] { filters.Weights, filters.Biases, input.Values })
        {
            Scenes.Draw(values.Length, 1, 1, (_, _, _) => (float)random.NextGaussian()).CopyTo(values, 0);
        }

        input.ClearBorders();
        float At(int channel, int x, int y) => x < 0 || x >= width || y < 0 || y >= height ? 0 : input.Row(channel, y)[x];

        using FeatureMaps output = new FilterBank(filters).Apply(input, rectify: true);

        foreach ((int x, int y, int plane) in Scenes.Draw(width, height, 8, (x, y, plane) => (x, y, plane)))
        {
            float sum = filters.Biases[plane] + Enumerable.Range(0, 27).Sum(tap =>
                filters.Weights[filters.IndexOf(plane, tap)] * At(tap / 9, x + (tap % 3) - 1, y + (tap / 3 % 3) - 1));
            Assert.AreEqual(Math.Max(0, sum), output.Row(plane, y)[x], 1e-4);
        }
    }

    [TestMethod]
    [DataRow(1, 1, 2)]
    [DataRow(37, 11, 1)]
    [DataRow(20, 33, 6)]
    public void TheVectorDilationIsThePlainMaximum(int width, int height, int reach)
    {
        var random = new SeededRandom(1);
        Plane plane = PlaneOf(width, height, (_, _) => (float)random.NextGaussian());
        (int X, int Y)[] pixels = Scenes.Draw(width, height, 1, (x, y, _) => (x, y));

        float[] plain = Array.ConvertAll(pixels, at => pixels
            .Where(near => Math.Max(Math.Abs(near.X - at.X), Math.Abs(near.Y - at.Y)) <= reach)
            .Max(near => plane.Row(near.Y)[near.X]));

        CollectionAssert.AreEqual(plain, Morphology.Dilate(plane, reach).Values);
    }

    [TestMethod]
    [DataRow(0.6)]
    [DataRow(2.0)]
    [DataRow(2.7)]
    public void ResamplingThereAndBackShiftsNothing(double step)
    {
        Plane ramp = PlaneOf(40, 30, (x, y) => x + (10 * y));
        var grid = new Resampling(step, step);

        Assert.AreEqual(20 + 140, grid.Restore(grid.Apply(ramp), ramp.Extent).Row(14)[20], 0.5);
    }

    [TestMethod]
    [DataRow(0.9f, 1)]
    [DataRow(0.3f, 2)]
    public void TwoPeaksAreTwoPiecesOnlyAcrossALowPass(float pass, int pieces)
    {
        float[] profile = [0.2f, 0.95f, pass, 0.95f, 0.2f];
        Plane inside = PlaneOf(5, 1, (_, _) => 1);
        Plane depth = PlaneOf(5, 1, (x, _) => MathF.Log(profile[x] / (1 - profile[x])));

        Assert.HasCount(pieces, Pieces.Label(new Reading(inside, depth, inside), out _).Distinct());
    }

    private static Plane PlaneOf(int width, int height, Func<int, int, float> value)
    {
        var plane = new Plane(new Extent(width, height));
        Scenes.Draw(width, height, 1, (x, y, _) => value(x, y)).CopyTo(plane.Values, 0);
        return plane;
    }
}
