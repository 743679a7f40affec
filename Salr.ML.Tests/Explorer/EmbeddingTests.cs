using System.Numerics;
using Salr.ML.Plots.Explorer.Embedding;

namespace Salr.ML.Tests.Explorer;

[TestClass]
public sealed class EmbeddingTests
{
    private static readonly Workers s_workers = Workers.Of(2);

    [TestMethod]
    public void TheMapKeepsNeighboursAndPutsLikeGroupsTogether()
    {
        // Three far-apart pairs of groups, in twelve dimensions.
        const int Groups = 6;
        PointSet points =
            Points(1800, 12, (point, axis) => (axis == point % Groups / 2 ? 30 : 0) + (axis == 3 + (point % Groups) ? 6 : 0));

        Vector2[] map = Tsne.Embed(points, seed: 0, s_workers);

        var test = new NeighbourTest(points, 300, s_workers);
        Assert.IsGreaterThan(2 * test.Kept(Tsne.PrincipalPlane(points)), test.Kept(map));
        Vector2[] middles = [.. map.Index().GroupBy(point => point.Index % Groups, point => point.Item)
            .Select(group => group.Aggregate(Vector2.Add) / group.Count())];
        IEnumerable<int> nearest = middles.Select((own, group) =>
            Enumerable.Range(0, Groups).Except([group]).MinBy(other => Vector2.Distance(own, middles[other])));
        CollectionAssert.AreEqual(new[] { 1, 0, 3, 2, 5, 4 }, nearest.ToArray());
        CollectionAssert.AreEqual(map, Tsne.Embed(points, seed: 0, Workers.Of(1)));
    }

    [TestMethod]
    [TestCategory("Vectors")]
    public void NeighboursAreThoseOfAPlainSearch()
    {
        PointSet points = Points(3001, 5, (_, _) => 0);
        float[][] places = [.. Enumerable.Range(0, points.Count).Select(points.Point)];
        int[] asked = [0, 17, 1500, 3000];
        int[] expected = [.. asked.SelectMany(own => Enumerable.Range(0, places.Length)
            .OrderBy(other => places[own].Zip(places[other], (a, b) => (a - b) * (a - b)).Sum()).Skip(1).Take(10))];

        CollectionAssert.AreEqual(expected, Neighbours.Exact(points, asked, 10, s_workers).SelectMany(own => own).ToArray());
        int[][] all = Neighbours.Approximate(points, 10, s_workers);
        Assert.IsGreaterThan(36, asked.SelectMany(own => all[own]).Count(expected.Contains));
    }

    [TestMethod]
    [TestCategory("Vectors")]
    public void RepulsionIsNearlyThatOfEveryPair()
    {
        PointSet points = Points(701, 2, (_, _) => 0);
        Vector2[] places = [.. Enumerable.Range(0, 701).Select(point => 10 * new Vector2(points.Point(point)))];
        static float Kernel(Vector2 way) => 1 / (1 + way.LengthSquared());
        Vector2[] pushes = Array.ConvertAll(places, own =>
            places.Select(other => own - other).Select(way => Kernel(way) * Kernel(way) * way).Aggregate(Vector2.Add));
        double kernels = places.Sum(own => places.Sum(other => Kernel(own - other)) - 1);

        var repulsion = new Repulsion(places);
        repulsion.Regroup();

        Assert.AreEqual(kernels, repulsion.Update(s_workers), 0.03 * kernels);
        Assert.IsLessThan(0.05 * pushes.Sum(push => push.Length()), pushes.Zip(repulsion.Pushes, Vector2.Distance).Sum());
    }

    /// <summary>Points with unit noise about the centres that a function gives for each point and axis.</summary>
    private static PointSet Points(int count, int dimensions, Func<int, int, float> center)
    {
        var random = new SeededRandom(1);
        var points = new PointSet(dimensions, count);
        points.Weights.AsSpan(0, count).Fill(1);
        for (int axis = 0; axis < dimensions; axis++)
        {
            for (int point = 0; point < count; point++)
            {
                points.Axes[axis][point] = center(point, axis) + (float)random.NextGaussian();
            }
        }

        return points;
    }
}
