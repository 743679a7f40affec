using System.Numerics;

namespace Salr.ML.Tests;

[TestClass]
public sealed class LanesTests
{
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
