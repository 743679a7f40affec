using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Salr.ML;

/// <summary>Small helpers for portable vector code.</summary>
internal static class Lanes
{
    /// <summary>The least whole number of vectors' worth of floats that holds <paramref name="count"/>.</summary>
    public static int Pad(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> AsVectors(this Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<float>> AsVectors(this ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> left, Vector<float> right, Vector<float> addend) =>
        Vector.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<Vector<float>> left, ReadOnlySpan<Vector<float>> right)
    {
        right = right[..left.Length];
        Vector<float> sum = Vector<float>.Zero;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return Vector.Sum(sum);
    }

    /// <summary>One bit for each lane of a comparison, the first lane's lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(Vector<int> mask) => Vector<int>.Count switch
    {
        16 => (uint)mask.AsVector512().ExtractMostSignificantBits(),
        8 => mask.AsVector256().ExtractMostSignificantBits(),
        _ => mask.AsVector128().ExtractMostSignificantBits(),
    };

    /// <summary>The greatest of a vector's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Max<T>(Vector<T> lanes)
    {
        Vector128<T> most = Vector<float>.Count switch
        {
            16 => Fold(Vector256.MaxNative(lanes.AsVector512().GetLower(), lanes.AsVector512().GetUpper())),
            8 => Fold(lanes.AsVector256()),
            _ => lanes.AsVector128(),
        };
        most = Vector128.MaxNative(most, Vector128.Shuffle(most.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>());
        return Vector128.MaxNative(most, Vector128.Shuffle(most.AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>()).ToScalar();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<T> Fold(Vector256<T> wide) => Vector128.MaxNative(wide.GetLower(), wide.GetUpper());
    }

    /// <summary>
    /// The natural logarithm of positive, finite numbers, to 1e-6. It leaves out the special cases that slow the built-in
    /// one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        // x is 2^power times a mantissa between √½ and √2, whose logarithm is 2 artanh((m - 1) / (m + 1)).
        Vector<int> power = (Vector.AsVectorInt32(x) - new Vector<int>(0x3F3504F3)) >> 23;
        var mantissa = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (power << 23));
        Vector<float> ratio = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One);
        Vector<float> square = ratio * ratio;
        Vector<float> series = MultiplyAdd(square, new Vector<float>(2f / 7), new Vector<float>(2f / 5));
        series = MultiplyAdd(series, square, new Vector<float>(2f / 3));
        series = MultiplyAdd(series, square, new Vector<float>(2f));
        return MultiplyAdd(Vector.ConvertToSingle(power), new Vector<float>(0.693147181f), series * ratio);
    }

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
