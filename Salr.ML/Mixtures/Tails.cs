using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>
/// How the density of every component of a mixture falls with the squared Mahalanobis distance q: as a normal's,
/// exp(-q / 2), or as a Student's t of the same covariance, (1 + q / (ν - 2)) to the power -(ν + d) / 2.
/// </summary>
/// <param name="Dimensions">The d of the working space.</param>
/// <param name="Freedom">The degrees of freedom, ν: over 2, and infinite for a normal.</param>
internal readonly record struct Tails(int Dimensions, float Freedom)
{
    /// <summary>
    /// The tails for a new fit. In many dimensions a slightly wider normal wins every row that is a little noisier than the
    /// rest, and EM would sort rows by their noise. Fewer degrees of freedom would blur the edge between a core and an arm.
    /// </summary>
    public static Tails For(int dimensions) => new(dimensions, dimensions <= 4 ? float.PositiveInfinity : 25);

    /// <summary>How far the logarithm of the density lies below its peak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Falloff(Vector<float> squares) => float.IsPositiveInfinity(Freedom)
        ? 0.5f * squares
        : (Freedom + Dimensions) / 2 * Lanes.Log(Vector<float>.One + (squares * (1 / (Freedom - 2))));
}
