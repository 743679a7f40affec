using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>Cubes that space is cut into, for finding near points.</summary>
internal static class Buckets
{
    public static (int X, int Y, int Z) Of(Vector3 point, float side) =>
        ((int)(point.X / side), (int)(point.Y / side), (int)(point.Z / side));

    /// <summary>A bucket and the 26 that touch it.</summary>
    public static IEnumerable<(int X, int Y, int Z)> Around((int X, int Y, int Z) bucket) =>
        Enumerable.Range(0, 27).Select(i => (bucket.X + (i % 3) - 1, bucket.Y + (i / 3 % 3) - 1, bucket.Z + (i / 9) - 1));
}
