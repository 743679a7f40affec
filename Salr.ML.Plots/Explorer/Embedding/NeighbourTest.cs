using System.Numerics;

namespace Salr.ML.Plots.Explorer.Embedding;

/// <summary>Measures how well maps of some points keep their neighbours, on a few points spread evenly through them.</summary>
internal sealed class NeighbourTest
{
    public const int NeighbourCount = 15;

    private readonly int[][] _true;
    private readonly Workers _workers;

    public NeighbourTest(PointSet points, int probes, Workers workers)
    {
        probes = Math.Min(probes, points.Count);
        Probes = [.. Enumerable.Range(0, probes).Select(probe => (int)((long)probe * points.Count / probes))];
        _true = Neighbours.Exact(points, Probes, NeighbourCount, workers);
        _workers = workers;
    }

    public int[] Probes { get; }

    /// <summary>The share of the probes' nearest neighbours that are among their nearest on a map too.</summary>
    public double Kept(Vector2[] map) =>
        (double)_true.Zip(NearestOn(map), (own, mapped) => own.Intersect(mapped).Count()).Sum()
        / Math.Max(1, _true.Sum(own => own.Length));

    /// <summary>Each probe's nearest neighbours on a map.</summary>
    public int[][] NearestOn(Vector2[] map)
    {
        var plane = new PointSet(2, map.Length);
        for (int point = 0; point < map.Length; point++)
        {
            (plane.Axes[0][point], plane.Axes[1][point]) = (map[point].X, map[point].Y);
        }

        return Neighbours.Exact(plane, Probes, NeighbourCount, _workers);
    }
}
