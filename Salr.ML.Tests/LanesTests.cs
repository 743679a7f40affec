using System.Numerics;

namespace Salr.ML.Tests;

[TestClass]
[TestCategory("Vectors")]
public sealed class LanesTests
{
    private static readonly string[] Widths = ["0", "128", "256", "512"];

    /// <summary>
    /// scripts/test-vectors names the width it asks for, as the runtime ignores a switch that it does not know.
    /// </summary>
    [TestMethod]
    public void VectorsHaveTheWidthThatWasAskedFor()
    {
        int bits = Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;
        Assert.Contains($"{bits}", Environment.GetEnvironmentVariable("SALR_VECTOR_BITS") is { } asked ? [asked] : Widths);
    }

    [TestMethod]
    public void TheFastFunctionsMatchTheLibrarys()
    {
        for (float x = -59; x < 70; x += 0.0137f)
        {
            Assert.AreEqual(1, Lanes.Exp(new Vector<float>(x))[0] / Math.Exp(x), 2e-5);
            Assert.AreEqual(x, Lanes.Log(new Vector<float>(MathF.Exp(x)))[0], 2e-6 * (1 + Math.Abs(x)));
        }
    }

    [TestMethod]
    public void TheGreatestLaneIsFoundWhereverItIs()
    {
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            Assert.AreEqual(-1f, Lanes.Max(new Vector<float>(-5f).WithElement(lane, -1f)));
        }
    }
}
