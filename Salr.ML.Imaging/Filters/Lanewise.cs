using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Filters;

/// <summary>
/// Arithmetic that every pixel of every field goes through. TensorPrimitives has the like, but its generic code starts
/// unoptimised in each new process, and a folder of fields is often done before it is recompiled.
/// </summary>
internal static class Lanewise
{
    /// <summary>
    /// Writes <paramref name="values"/> plus a multiple of <paramref name="added"/>, which may be done in place.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(ReadOnlySpan<float> values, ReadOnlySpan<float> added, float factor, Span<float> result)
    {
        int i = 0;
        for (; i <= result.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            (new Vector<float>(values[i..]) + (factor * new Vector<float>(added[i..]))).CopyTo(result[i..]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = values[i] + (factor * added[i]);
        }
    }
}
