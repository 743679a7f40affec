using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging;

/// <summary>A symmetric 3 x 3 matrix. The inner loops make millions, too many for a general matrix on the heap.</summary>
internal readonly record struct SymmetricMatrix(float XX, float YY, float ZZ, float XY, float XZ, float YZ)
{
    public float Determinant => (XX * ((YY * ZZ) - (YZ * YZ))) - (XY * ((XY * ZZ) - (YZ * XZ))) + (XZ * ((XY * YZ) - (YY * XZ)));

    public bool IsPositiveDefinite => XX > 0 && XX * YY > XY * XY && Determinant > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 operator *(in SymmetricMatrix m, Vector3 v) => new(
        (m.XX * v.X) + (m.XY * v.Y) + (m.XZ * v.Z),
        (m.XY * v.X) + (m.YY * v.Y) + (m.YZ * v.Z),
        (m.XZ * v.X) + (m.YZ * v.Y) + (m.ZZ * v.Z));

    public static SymmetricMatrix operator *(in SymmetricMatrix m, float factor) =>
        new(m.XX * factor, m.YY * factor, m.ZZ * factor, m.XY * factor, m.XZ * factor, m.YZ * factor);

    public static SymmetricMatrix operator +(in SymmetricMatrix a, in SymmetricMatrix b) =>
        new(a.XX + b.XX, a.YY + b.YY, a.ZZ + b.ZZ, a.XY + b.XY, a.XZ + b.XZ, a.YZ + b.YZ);

    public static SymmetricMatrix Diagonal(float value) => new(value, value, value, 0, 0, 0);

    public static SymmetricMatrix Diagonal(Vector3 values) => new(values.X, values.Y, values.Z, 0, 0, 0);

    /// <summary>The product of a column and its transpose.</summary>
    public static SymmetricMatrix Outer(Vector3 v) => new(v.X * v.X, v.Y * v.Y, v.Z * v.Z, v.X * v.Y, v.X * v.Z, v.Y * v.Z);

    public SymmetricMatrix Inverse()
    {
        var cofactors = new SymmetricMatrix(
            (YY * ZZ) - (YZ * YZ),
            (XX * ZZ) - (XZ * XZ),
            (XX * YY) - (XY * XY),
            (XZ * YZ) - (XY * ZZ),
            (XY * YZ) - (XZ * YY),
            (XY * XZ) - (XX * YZ));
        return cofactors * (1 / Determinant);
    }
}
