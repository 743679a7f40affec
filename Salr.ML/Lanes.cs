using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML;

/// <summary>Small helpers for portable vector code.</summary>
internal static class Lanes
{
    /// <summary>The least whole number of vectors' worth of floats that holds <paramref name="count"/>.</summary>
    public static int Pad(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    public static Span<Vector<float>> AsVectors(this Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    public static ReadOnlySpan<Vector<float>> AsVectors(this ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> left, Vector<float> right, Vector<float> addend) =>
        Vector.MultiplyAddEstimate(left, right, addend);

    /// <summary>
    /// The exponential, to a relative 1e-5, for arguments under 80. <see cref="Vector.Exp(Vector{float})"/> widens to
    /// doubles and takes several times as long. Results stop at e^-60, so that products never become slow denormals.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        Vector<float> power = Vector.MaxNative(x, new Vector<float>(-60f)) * 1.442695041f;
        Vector<float> whole = Vector.Round(power);
        Vector<float> rest = (power - whole) * 0.693147181f;
        Vector<float> series = MultiplyAdd(rest, new Vector<float>(1f / 120), new Vector<float>(1f / 24));
        series = MultiplyAdd(series, rest, new Vector<float>(1f / 6));
        series = MultiplyAdd(series, rest, new Vector<float>(0.5f));
        series = MultiplyAdd(series, rest, Vector<float>.One);
        series = MultiplyAdd(series, rest, Vector<float>.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(whole) << 23));
    }
}
