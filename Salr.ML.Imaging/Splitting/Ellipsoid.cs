using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging;

/// <summary>
/// The points p where (p - Center)' Form (p - Center) is at most 1. An ellipse lies in the plane z = 0.
/// Radius is that of the disc or ball of the same size.
/// </summary>
internal readonly record struct Ellipsoid(Vector3 Center, SymmetricMatrix Form, float Radius)
{
    public static Ellipsoid Sphere(Vector3 center, float radius) => new(center, SymmetricMatrix.Diagonal(1 / (radius * radius)), radius);

    public static Ellipsoid Of(Vector3 center, SymmetricMatrix form, int dimensions)
    {
        float radius = dimensions == 2
            ? 1 / MathF.Sqrt(MathF.Sqrt((form.XX * form.YY) - (form.XY * form.XY)))
            : 1 / MathF.Sqrt(MathF.Cbrt(form.Determinant));
        return new Ellipsoid(center, dimensions == 2 ? form with { ZZ = 1 / (radius * radius) } : form, radius);
    }

    /// <summary>0 for a disc or a ball, and growing as the square of the logarithm of the axes' ratio at first.</summary>
    public float Elongation => MathF.Log((Form.XX + Form.YY + Form.ZZ) * Radius * Radius / 3);

    /// <summary>
    /// Negative inside and positive outside; a point belongs to the ellipsoid of lowest power. Two powers are equal
    /// where the outlines cross, so cuts run from notch to notch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Power(Vector3 point)
    {
        Vector3 offset = point - Center;
        return (Vector3.Dot(offset, Form * offset) - 1) * Radius;
    }

    /// <summary>The powers of several points at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Power(Vector<float> x, Vector<float> y, Vector<float> z)
    {
        x -= new Vector<float>(Center.X);
        y -= new Vector<float>(Center.Y);
        z -= new Vector<float>(Center.Z);
        Vector<float> squares = (x * x * Form.XX) + (y * y * Form.YY) + (z * z * Form.ZZ);
        Vector<float> products = (x * ((y * Form.XY) + (z * Form.XZ))) + (y * z * Form.YZ);
        return (squares + products + products - Vector<float>.One) * Radius;
    }

    /// <summary>Which of the shapes a point belongs to.</summary>
    public static int Owner(ReadOnlySpan<Ellipsoid> shapes, Vector3 point)
    {
        int owner = 0;
        float lowest = float.MaxValue;
        for (int i = 0; i < shapes.Length; i++)
        {
            float power = shapes[i].Power(point);
            if (power < lowest)
            {
                (owner, lowest) = (i, power);
            }
        }

        return owner;
    }

    /// <summary>Which of the shapes each of several points belongs to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Owners(ReadOnlySpan<Ellipsoid> shapes, Vector<float> x, Vector<float> y, Vector<float> z)
    {
        Vector<int> owners = Vector<int>.Zero;
        var lowest = new Vector<float>(float.MaxValue);
        for (int i = 0; i < shapes.Length; i++)
        {
            Vector<float> power = shapes[i].Power(x, y, z);
            Vector<int> lower = Vector.LessThan(power, lowest);
            owners = Vector.ConditionalSelect(lower, new Vector<int>(i), owners);
            lowest = Vector.ConditionalSelect(lower, power, lowest);
        }

        return owners;
    }
}
