using System.Numerics;
using Salr.ML.Imaging;
using Salr.ML.Wells;

namespace Salr.ML.Tests.Imaging.Splitting;

[TestClass]
public sealed class GeometryTests
{
    [TestMethod]
    public void ObjectsJoinAcrossCornersAndTheBackgroundDoesNot()
    {
        byte[] diamond = [0, 1, 0, 1, 0, 1, 0, 1, 0];
        byte[] corners = [1, 0, 0, 0, 0, 0, 0, 1];

        Assert.AreEqual(4, ConnectedComponents.Objects(diamond, new MaskGrid(3, 3)).Single().Area);
        Assert.HasCount(5, ConnectedComponents.Background(diamond, new MaskGrid(3, 3)));
        Assert.AreEqual(new Vector3(0.5f), ConnectedComponents.Objects(corners, new MaskGrid(2, 2, 2)).Single().Centroid());
        Assert.HasCount(2, ConnectedComponents.Objects([1, 0, 0, 0, 0, 1], new MaskGrid(3, 2)));
    }

    [TestMethod]
    [DataRow(37, 29, 1)]
    [DataRow(5, 40, 1)]
    [DataRow(9, 410, 1)]
    [DataRow(11, 9, 13)]
    public void TheDistanceTransformEqualsASearchOfAllCells(int width, int height, int depth)
    {
        var random = new SeededRandom(width);
        var grid = new MaskGrid(width, height, depth);
        byte[] mask = [.. Enumerable.Range(0, grid.Length).Select(_ => (byte)(random.NextDouble() < 0.02 ? 0 : 1))];
        Vector3 Place(int cell) => new(cell % width, cell / width % height * 1.5f, cell / width / height * 2.25f);
        Vector3[] zeros = [.. Enumerable.Range(0, grid.Length).Where(cell => mask[cell] == 0).Select(Place)];

        float[] distances = DistanceTransform.Compute(mask, [width, height, depth], [1, 1.5, 2.25], inside: true);

        for (int cell = 0; cell < grid.Length; cell++)
        {
            Assert.AreEqual(zeros.Min(zero => Vector3.Distance(zero, Place(cell))), distances[cell], 1e-4);
        }
    }

    [TestMethod]
    public void TheWellsForceIsTheFallOfItsPotential()
    {
        Patch patch = PatchOf(new Scene(70, 50).Ball(22, 25, 15).Ball(45, 22, 12));
        var well = new DistanceWell(patch.Inside, patch.Shape, [1, 1], patch.Depths(), 18);
        (int width, float size, float[] v) = (patch.Grid.Width, well.CellSize[0], well.Potential);
        float Fall(int cell, int step) => (v[cell - step] - v[cell + step]) / (2 * size);
        float Between(int cell, int step) => float.Lerp(
            float.Lerp(Fall(cell, step), Fall(cell + 1, step), 0.25f),
            float.Lerp(Fall(cell + width, step), Fall(cell + width + 1, step), 0.25f),
            0.75f);
        var force = new float[2];

        well.Force([12.25f * size, 14.75f * size], force, 1, 1);

        Assert.AreEqual(1 / 18f, v.Min(), 1e-6);
        Assert.AreEqual(Between((14 * width) + 12, 1), force[0], 1e-6);
        Assert.AreEqual(Between((14 * width) + 12, width), force[1], 1e-6);
    }

    [TestMethod]
    public void ADiscIsConvexAndItsCentresOfCurvatureLieAtItsMiddle()
    {
        Patch patch = PatchOf(new Scene(90, 90).Ball(45, 45, 30));

        var curvature = new CurvatureCenters(patch, 30);

        Assert.IsTrue(curvature.IsConvex);
        Assert.IsLessThan(
            9, curvature.Centers.Average(center => Vector3.Distance(new Vector3(center, 0) + patch.Offset, new(45, 45, 0))));
    }

    [TestMethod]
    public void AHoleHasAContourAndIsConcave()
    {
        Patch patch = PatchOf(new Scene(90, 90).Ball(45, 45, 30).Ball(45, 45, 6, value: 0));

        Assert.HasCount(2, Contours.Trace(patch));
        Assert.IsFalse(new CurvatureCenters(patch, 12).IsConvex);
    }

    [TestMethod]
    public void TheLowerHullBridgesAHump()
    {
        float[] values = [0, -4, 5, 9, -1, 3];

        CurvatureCenters.LowerHull(values);

        CollectionAssert.AreEqual(new float[] { 0, -4, -3, -2, -1, 3 }, values);
    }

    [TestMethod]
    public void AnOutlineHasTheLengthOrAreaOfItsShape()
    {
        Patch disc = PatchOf(new Scene(60, 60).Ball(30, 30, 20));
        Patch ball = PatchOf(new Scene(new MaskGrid(40, 40, 20, SpacingZ: 2)).Ball(20, 20, 14, z: 20));

        Assert.AreEqual(1, Outline.Sample(disc, 20, (2, 2, 1)).Sum(point => point.Extent) / Ball.Surface(20, 2), 0.08);
        Assert.AreEqual(1, Outline.Sample(ball, 14, (2, 2, 1)).Sum(point => point.Extent) / Ball.Surface(14, 3), 0.08);
    }

    [TestMethod]
    public void AnOutlineFitFindsTheCentreOfAPartlyHiddenCircle()
    {
        OutlinePoint[] arc = [.. Enumerable.Range(0, 45)
            .Select(step => new Vector3(MathF.Cos(0.9f + (step / 10f)), MathF.Sin(0.9f + (step / 10f)), 0))
            .Select(normal => new OutlinePoint(10 * normal, normal, 1, 0))];

        Ellipsoid fit = OutlineFit.Fit(Ellipsoid.Sphere(new Vector3(-1.5f, 0, 0), 9), arc, [.. Enumerable.Range(0, 45)], 2);

        Assert.IsLessThan(0.6, fit.Center.Length());
        Assert.AreEqual(10, fit.Radius, 0.4);
    }

    private static Patch PatchOf(Scene scene) =>
        new(ConnectedComponents.Objects(scene.Mask, scene.Grid).Single(), scene.Grid, Window.Of(scene.Grid), 0);
}
