using System.Numerics;
using System.Runtime.CompilerServices;
using Salr.ML.Mixtures;

namespace Salr.ML.Plots.Explorer.Embedding;

/// <summary>
/// Lays points out in a plane by t-SNE (van der Maaten and Hinton, 2008), with equal affinities to a few nearest neighbours.
/// It starts from the principal components, which keeps like groups near each other (Kobak and Berens, 2019).
/// </summary>
internal sealed class Tsne
{
    /// <summary>Few neighbours are quick, but break a small table's populations into clumps that mean nothing.</summary>
    private const int FewestNeighbours = 10;

    private const int MostNeighbours = 24;
    private const int AffordableLinks = 500_000;
    private const int Steps = 240;
    private const int Pieces = 32;
    private const float Momentum = 0.9f;
    private const float LongestStep = 2;

    /// <summary>The push changes slowly and costs most, so it is worked out less often. At 3, some points fly off.</summary>
    private const int StepsPerPush = 2;

    private const int StepsPerRegrouping = 3 * StepsPerPush;

    /// <summary>Momentum falls to nothing over this share of the steps, so that every point comes to rest.</summary>
    private const float Braking = 0.08f;

    /// <summary>Attraction is this many times too strong at first, so that a group gathers before it spreads.</summary>
    private const float FirstExaggeration = 8;

    /// <summary>Over 1, it leaves gaps between groups, and loses some neighbours for them.</summary>
    private const float LastExaggeration = 1.1f;

    /// <summary>Parts identical rows, which would otherwise all take the same few for neighbours, and share one place.</summary>
    private const float Jitter = 1e-3f;

    private readonly int[][] _links;
    private readonly long _linkCount;
    private readonly Vector2[] _places;
    private readonly Vector2[] _moves;
    private readonly Repulsion _repulsion;
    private readonly Workers _workers;

    private Tsne(int[][] links, Vector2[] start, Workers workers)
    {
        _links = links;
        _linkCount = links.Sum(own => (long)own.Length);
        _places = start;
        _moves = new Vector2[start.Length];
        _repulsion = new Repulsion(start);
        _workers = workers;
    }

    /// <summary>A place for each point. They are the same at any thread count.</summary>
    /// <param name="points">The points, in standard units.</param>
    /// <param name="seed">The seed of the jitter.</param>
    /// <param name="workers">The threads.</param>
    public static Vector2[] Embed(PointSet points, int seed, Workers workers)
    {
        if (points.Count < 2)
        {
            return new Vector2[points.Count];
        }

        PointSet parted = Parted(points, seed);
        int count = Math.Clamp(AffordableLinks / points.Count, FewestNeighbours, MostNeighbours);
        int[][] neighbours = Neighbours.Approximate(parted, Math.Min(count, (points.Count + 2) / 3), workers);
        return new Tsne(BothWays(neighbours), PrincipalPlane(parted), workers).Run();
    }

    /// <summary>The points' first two principal components.</summary>
    public static Vector2[] PrincipalPlane(PointSet points)
    {
        float[][] along = points.Project([.. Projection.PrincipalAxes(Moments.Of(points)).Take(2)]).Axes;
        return [.. Enumerable.Range(0, points.Count).Select(i => new Vector2(along[0][i], along.Length > 1 ? along[1][i] : 0))];
    }

    /// <summary>The points with some jitter, and in at least two dimensions.</summary>
    private static PointSet Parted(PointSet points, int seed)
    {
        var random = new SeededRandom(seed);
        var parted = new PointSet(Math.Max(2, points.Dimensions), points.Count);
        parted.Weights.AsSpan(0, points.Count).Fill(1);
        foreach ((int axis, float[] coordinates) in parted.Axes.Index())
        {
            points.Axes.ElementAtOrDefault(axis)?.CopyTo(coordinates, 0);
            foreach (ref float coordinate in coordinates.AsSpan(0, points.Count))
            {
                coordinate += Jitter * ((float)random.NextDouble() - 0.5f);
            }
        }

        return parted;
    }

    /// <summary>
    /// Each point's neighbours, and those whose neighbour it is. A mutual one is listed twice, and pulls twice.
    /// </summary>
    private static int[][] BothWays(int[][] neighbours)
    {
        int[] counts = Array.ConvertAll(neighbours, own => own.Length);
        Array.ForEach(neighbours, own => Array.ForEach(own, other => counts[other]++));
        int[][] links = Array.ConvertAll(counts, count => new int[count]);
        for (int point = 0; point < neighbours.Length; point++)
        {
            foreach (int other in neighbours[point])
            {
                links[point][--counts[point]] = other;
                links[other][--counts[other]] = point;
            }
        }

        return links;
    }

    /// <summary>It holds for a tenth of the steps, and falls evenly in its logarithm over the next three tenths.</summary>
    private static float Exaggeration(float done) =>
        FirstExaggeration * MathF.Pow(LastExaggeration / FirstExaggeration, Math.Clamp((done - 0.1f) / 0.3f, 0, 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector2[] Run()
    {
        double kernels = 0;
        for (int step = 0; step < Steps; step++)
        {
            if (step % StepsPerRegrouping == 0)
            {
                _repulsion.Regroup();
            }

            kernels = step % StepsPerPush == 0 ? Math.Max(_repulsion.Update(_workers), 1e-6) : kernels;
            float done = (float)step / Steps;
            float pushScale = (float)(_linkCount / (Exaggeration(done) * kernels));
            float momentum = Momentum * Math.Min(1, (1 - done) / Braking);
            _workers.For(Pieces, piece => Steer(piece, pushScale, momentum));
            for (int point = 0; point < _places.Length; point++)
            {
                _places[point] += _moves[point];
            }
        }

        return _places;
    }

    /// <summary>
    /// Aims each point at where its pulls would balance its push. This fixed-point step (Vladymyrov and Carreira-Perpiñán, 2012)
    /// needs no learning rate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Steer(int piece, float pushScale, float momentum)
    {
        Vector2[] places = _places;
        for (int point = piece * places.Length / Pieces; point < (piece + 1) * places.Length / Pieces; point++)
        {
            (float x, float y) = (places[point].X, places[point].Y);
            (float pullX, float pullY, float stiffness) = (0, 0, 1e-12f);
            foreach (int other in _links[point])
            {
                (float wayX, float wayY) = (places[other].X - x, places[other].Y - y);
                float kernel = 1 / (1 + (wayX * wayX) + (wayY * wayY));
                pullX += kernel * wayX;
                pullY += kernel * wayY;
                stiffness += kernel;
            }

            Vector2 force = new Vector2(pullX, pullY) + (pushScale * _repulsion.Pushes[point]);
            Vector2 move = (momentum * _moves[point]) + (force / stiffness);
            _moves[point] = move * Math.Min(1, LongestStep / (move.Length() + 1e-12f));
        }
    }
}
