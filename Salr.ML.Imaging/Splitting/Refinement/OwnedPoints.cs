using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging;

/// <summary>Some numbered points, an axis to an array for vector code, and which shape owns each.</summary>
internal sealed class OwnedPoints(int capacity, int dimensions)
{
    private readonly float[] _x = new float[Lanes.Pad(capacity)];
    private readonly float[] _y = new float[Lanes.Pad(capacity)];
    private readonly float[] _z = new float[Lanes.Pad(capacity)];
    private readonly float[] _lowest = new float[Lanes.Pad(capacity)];
    private readonly int[] _owners = new int[Lanes.Pad(capacity)];
    private readonly int[] _numbers = new int[capacity];
    private readonly int[] _picked = new int[capacity + 1];
    private int _count;

    public void Clear() => _count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int number, Vector3 position)
    {
        int next = _count++;
        _numbers[next] = number;
        (_x[next], _y[next], _z[next]) = (position.X, position.Y, position.Z);
    }

    /// <summary>Gives each point to the shape of lowest power.</summary>
    public void Assign(ReadOnlySpan<Ellipsoid> shapes)
    {
        _lowest.AsSpan(0, Lanes.Pad(_count)).Fill(float.MaxValue);
        for (int owner = 0; owner < shapes.Length; owner++)
        {
            Claim(shapes[owner], owner);
        }

        _owners.AsSpan(_count..Lanes.Pad(_count)).Fill(-1);
    }

    /// <summary>The numbers of an owner's points, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Pick(int owner)
    {
        ReadOnlySpan<int> numbers = _numbers.AsSpan(0, _count);
        ReadOnlySpan<int> owners = _owners.AsSpan(0, _count);
        Span<int> picked = _picked;
        int count = 0;
        for (int i = Math.Max(0, owners.IndexOf(owner)), last = owners.LastIndexOf(owner); i <= last; i++)
        {
            picked[count] = numbers[i];
            count += owners[i] == owner ? 1 : 0;
        }

        return picked[..count];
    }

    /// <summary>The mean and covariance of an owner's points, if any. Sums are taken about a near point, for precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector3 Mean, SymmetricMatrix Covariance)? Moments(int owner, Vector3 near)
    {
        Span<Vector<float>> xs = Vectors(_x);
        Span<Vector<float>> ys = Vectors(_y);
        Span<Vector<float>> zs = Vectors(_z);
        Span<Vector<int>> owners = Vectors(_owners);
        bool solid = dimensions == 3;
        Vector<int> counts = default;
        Vector<float> sx = default, sy = default, sz = default;
        Vector<float> xx = default, yy = default, zz = default, xy = default, xz = default, yz = default;
        ReadOnlySpan<int> flat = _owners.AsSpan(0, _count);
        int last = Math.Min(owners.Length - 1, flat.LastIndexOf(owner) / Vector<int>.Count);
        for (int i = flat.IndexOf(owner) / Vector<int>.Count; i <= last; i++)
        {
            Vector<int> own = Vector.Equals(owners[i], new Vector<int>(owner));
            Vector<float> x = (xs[i] - new Vector<float>(near.X)) & Vector.AsVectorSingle(own);
            Vector<float> y = (ys[i] - new Vector<float>(near.Y)) & Vector.AsVectorSingle(own);
            counts -= own;
            (sx, sy, xx, yy, xy) = (sx + x, sy + y, xx + (x * x), yy + (y * y), xy + (x * y));
            if (solid)
            {
                Vector<float> z = (zs[i] - new Vector<float>(near.Z)) & Vector.AsVectorSingle(own);
                (sz, zz, xz, yz) = (sz + z, zz + (z * z), xz + (x * z), yz + (y * z));
            }
        }

        int count = Vector.Sum(counts);
        Vector3 mean = new Vector3(Vector.Sum(sx), Vector.Sum(sy), Vector.Sum(sz)) / count;
        var squares =
            new SymmetricMatrix(Vector.Sum(xx), Vector.Sum(yy), Vector.Sum(zz), Vector.Sum(xy), Vector.Sum(xz), Vector.Sum(yz));
        return count == 0 ? null : (near + mean, (squares * (1f / count)) + (SymmetricMatrix.Outer(mean) * -1));
    }

    /// <summary><see cref="Ellipsoid.Power"/>, for a vector of points at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Claim(in Ellipsoid shape, int owner)
    {
        Span<Vector<float>> xs = Vectors(_x);
        Span<Vector<float>> ys = Vectors(_y);
        Span<Vector<float>> zs = Vectors(_z);
        Span<Vector<float>> lowest = Vectors(_lowest);
        Span<Vector<int>> owners = Vectors(_owners);
        SymmetricMatrix form = shape.Form * shape.Radius;
        (Vector<float> xx, Vector<float> xy, Vector<float> yy) = (new(form.XX), new(2 * form.XY), new(form.YY));
        (Vector<float> middleX, Vector<float> middleY, Vector<float> radius) =
            (new(shape.Center.X), new(shape.Center.Y), new(shape.Radius));
        bool solid = dimensions == 3;
        for (int i = 0; i < xs.Length; i++)
        {
            Vector<float> x = xs[i] - middleX;
            Vector<float> y = ys[i] - middleY;
            Vector<float> power = (x * ((x * xx) + (y * xy))) + ((y * y * yy) - radius);
            if (solid)
            {
                Vector<float> z = zs[i] - new Vector<float>(shape.Center.Z);
                power += z * ((z * form.ZZ) + (x * (2 * form.XZ)) + (y * (2 * form.YZ)));
            }

            owners[i] = Vector.ConditionalSelect(Vector.LessThan(power, lowest[i]), new Vector<int>(owner), owners[i]);
            lowest[i] = Vector.MinNative(power, lowest[i]);
        }
    }

    private Span<Vector<T>> Vectors<T>(T[] values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values.AsSpan(0, Lanes.Pad(_count)));
}
