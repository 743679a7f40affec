using System.Numerics;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>The share of a clump that one would-be nucleus takes.</summary>
/// <param name="Inner">Its inner points.</param>
/// <param name="Outline">Its outline points.</param>
/// <param name="Body">The ellipsoid with the moments of its inner points.</param>
/// <param name="Shape">The ellipsoid that follows its outline.</param>
internal sealed record Share(int[] Inner, int[] Outline, Ellipsoid Body, Ellipsoid Shape);

/// <summary>Divides some of a clump's points among ellipsoids, by turns giving out the points and refitting the shapes.</summary>
internal sealed class Region(ClumpSamples samples)
{
    /// <summary>Rounds that fit by moments, which find their way from a poor start.</summary>
    private const int MomentRounds = 5;

    /// <summary>Later rounds that fit the outline too, which draw the cuts into the notches.</summary>
    private const int OutlineRounds = 2;

    private readonly float[] _x = new float[samples.Inner.Length + Vector<float>.Count];
    private readonly float[] _y = new float[samples.Inner.Length + Vector<float>.Count];
    private readonly float[] _z = new float[samples.Inner.Length + Vector<float>.Count];
    private readonly int[] _owners = new int[samples.Inner.Length + Vector<float>.Count];
    private readonly int[] _outlineOwners = new int[samples.Outline.Length];
    private readonly int[] _picked = new int[Math.Max(samples.Inner.Length, samples.Outline.Length) + 1];
    private readonly List<int> _inner = [];
    private readonly List<int> _outline = [];

    private int Vectors => (_inner.Count + Vector<float>.Count - 1) / Vector<float>.Count;

    public void Clear()
    {
        _inner.Clear();
        _outline.Clear();
    }

    public void Add(ReadOnlySpan<int> inner, ReadOnlySpan<int> outline)
    {
        int next = _inner.Count;
        foreach (int point in inner)
        {
            Vector3 position = samples.Inner[point].Position;
            (_x[next], _y[next], _z[next]) = (position.X, position.Y, position.Z);
            next++;
        }

        _inner.AddRange(inner);
        _outline.AddRange(outline);
    }

    /// <summary>One share for each seed, less those that end with no points.</summary>
    public Share[] Divide(ReadOnlySpan<Ellipsoid> seeds)
    {
        Ellipsoid[] shapes = [.. seeds];
        var bodies = new Ellipsoid?[shapes.Length];
        int rounds = shapes.Length == 1 ? 1 : MomentRounds + OutlineRounds;
        for (int round = rounds; round > 0; round--)
        {
            bool followOutline = round <= Math.Max(1, OutlineRounds);
            Assign(shapes, followOutline);
            for (int owner = 0; owner < shapes.Length; owner++)
            {
                bodies[owner] = Moments(owner, shapes[owner].Center);
                if (bodies[owner] is { } body)
                {
                    shapes[owner] = followOutline
                        ? OutlineFit.Fit(body, samples.Outline, Pick(_outline, _outlineOwners, owner), samples.Dimensions)
                        : body;
                }
            }
        }

        var shares = new List<Share>(shapes.Length);
        for (int owner = 0; owner < shapes.Length; owner++)
        {
            if (bodies[owner] is { } body)
            {
                int[] inner = [.. Pick(_inner, _owners, owner)];
                shares.Add(new Share(inner, [.. Pick(_outline, _outlineOwners, owner)], body, shapes[owner]));
            }
        }

        // A seed without inner points may still hold outline points, which must not go unjudged.
        return shares.Count == shapes.Length ? [.. shares] : Divide([.. shares.Select(share => share.Shape)]);
    }

    private static Span<Vector<T>> AsVectors<T>(T[] values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values.AsSpan());

    private ReadOnlySpan<int> Pick(List<int> points, int[] owners, int owner)
    {
        ReadOnlySpan<int> all = CollectionsMarshal.AsSpan(points);
        int count = 0;
        for (int i = 0; i < all.Length; i++)
        {
            _picked[count] = all[i];
            count += owners[i] == owner ? 1 : 0;
        }

        return _picked.AsSpan(0, count);
    }

    private void Assign(ReadOnlySpan<Ellipsoid> shapes, bool outlineToo)
    {
        Span<Vector<float>> x = AsVectors(_x);
        Span<Vector<float>> y = AsVectors(_y);
        Span<Vector<float>> z = AsVectors(_z);
        Span<Vector<int>> owners = AsVectors(_owners)[..Vectors];
        for (int i = 0; i < owners.Length; i++)
        {
            owners[i] = Ellipsoid.Owners(shapes, x[i], y[i], z[i]);
        }

        _owners.AsSpan(_inner.Count, Vector<int>.Count).Fill(-1);
        for (int i = 0; outlineToo && i < _outline.Count; i++)
        {
            _outlineOwners[i] = Ellipsoid.Owner(shapes, samples.Outline[_outline[i]].Position);
        }
    }

    /// <summary>The ellipsoid with the moments of an owner's points. Sums are taken about a near point, for precision.</summary>
    private Ellipsoid? Moments(int owner, Vector3 near)
    {
        Span<Vector<float>> xs = AsVectors(_x);
        Span<Vector<float>> ys = AsVectors(_y);
        Span<Vector<float>> zs = AsVectors(_z);
        Span<Vector<int>> owners = AsVectors(_owners)[..Vectors];
        Vector<int> counts = default;
        Vector<float> sx = default, sy = default, sz = default;
        Vector<float> xx = default, yy = default, zz = default, xy = default, xz = default, yz = default;
        for (int i = 0; i < owners.Length; i++)
        {
            Vector<int> own = Vector.Equals(owners[i], new Vector<int>(owner));
            if (own == Vector<int>.Zero)
            {
                continue;
            }

            Vector<float> x = (xs[i] - new Vector<float>(near.X)) & Vector.AsVectorSingle(own);
            Vector<float> y = (ys[i] - new Vector<float>(near.Y)) & Vector.AsVectorSingle(own);
            Vector<float> z = (zs[i] - new Vector<float>(near.Z)) & Vector.AsVectorSingle(own);
            counts -= own;
            (sx, sy, sz) = (sx + x, sy + y, sz + z);
            (xx, yy, zz) = (xx + (x * x), yy + (y * y), zz + (z * z));
            (xy, xz, yz) = (xy + (x * y), xz + (x * z), yz + (y * z));
        }

        int count = Vector.Sum(counts);
        if (count == 0)
        {
            return null;
        }

        Vector3 mean = new Vector3(Vector.Sum(sx), Vector.Sum(sy), Vector.Sum(sz)) / count;
        var squares = new SymmetricMatrix(Vector.Sum(xx), Vector.Sum(yy), Vector.Sum(zz), Vector.Sum(xy), Vector.Sum(xz), Vector.Sum(yz));

        // Each point stands for a small box, whose own spread keeps a single row of points from being flat.
        SymmetricMatrix covariance = (squares * (1f / count)) + (SymmetricMatrix.Outer(mean) * -1)
            + SymmetricMatrix.Diagonal(samples.Pitch * samples.Pitch / 12);
        return Ellipsoid.Of(near + mean, (covariance * (samples.Dimensions + 2)).Inverse(), samples.Dimensions);
    }
}
