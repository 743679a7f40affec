using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging;

/// <summary>
/// The points p where (p - Center)' Form (p - Center) is at most 1. An ellipse lies in the plane z = 0.
/// Radius is that of the disc or ball of the same size.
/// </summary>
internal readonly record struct Ellipsoid(Vector3 Center, SymmetricMatrix Form, float Radius)
{
    public static Ellipsoid Sphere(Vector3 center, float radius) =>
        new(center, SymmetricMatrix.Diagonal(1 / (radius * radius)), radius);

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

    /// <summary>Which of the shapes each of several points in one row belongs to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Owners(ReadOnlySpan<Ellipsoid> shapes, Vector<float> xs, float y, float z)
    {
        Vector<int> owners = Vector<int>.Zero;
        var lowest = new Vector<float>(float.MaxValue);
        for (int i = 0; i < shapes.Length; i++)
        {
            ref readonly Ellipsoid shape = ref shapes[i];
            var offset = new Vector3(0, y - shape.Center.Y, z - shape.Center.Z);
            Vector3 slope = shape.Form * offset;
            Vector<float> x = xs - new Vector<float>(shape.Center.X);
            Vector<float> power = ((x * ((x * shape.Form.XX) + new Vector<float>(2 * slope.X))) + new Vector<float>(
                Vector3.Dot(offset, slope) - 1)) * shape.Radius;
            owners = Vector.ConditionalSelect(Vector.LessThan(power, lowest), new Vector<int>(i), owners);
            lowest = Vector.MinNative(power, lowest);
        }

        return owners;
    }
}
