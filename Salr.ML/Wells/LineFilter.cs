using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Wells;

/// <summary>The one vector loop behind the smoothing of wells, masks and contours.</summary>
internal static class LineFilter
{
    /// <summary>
    /// Sets <c>target[i]</c> to the sum of <c>kernel[k] * padded[i + k * stride]</c>. The two must not overlap, and
    /// <paramref name="padded"/> must hold all that this reads.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(ReadOnlySpan<float> padded, ReadOnlySpan<float> kernel, int stride, Span<float> target)
    {
        ref float source = ref MemoryMarshal.GetReference(padded[..(target.Length + ((kernel.Length - 1) * stride))]);
        int block = 2 * Vector<float>.Count;
        if (target.Length < block)
        {
            ApplyOneByOne(padded, kernel, stride, target);
            return;
        }

        // Two sums at once hide the latency of each addition. The last block overlaps the one before it.
        for (int next = 0; next < target.Length; next += block)
        {
            int cell = Math.Min(next, target.Length - block);
            Vector<float> first = Vector<float>.Zero;
            Vector<float> second = Vector<float>.Zero;
            var at = (nuint)cell;
            foreach (float weight in kernel)
            {
                first += weight * Vector.LoadUnsafe(ref source, at);
                second += weight * Vector.LoadUnsafe(ref source, at + (nuint)Vector<float>.Count);
                at += (nuint)stride;
            }

            first.CopyTo(target[cell..]);
            second.CopyTo(target[(cell + Vector<float>.Count)..]);
        }
    }

    private static void ApplyOneByOne(ReadOnlySpan<float> padded, ReadOnlySpan<float> kernel, int stride, Span<float> target)
    {
        target.Clear();
        for (int cell = 0; cell < target.Length; cell++)
        {
            for (int tap = 0; tap < kernel.Length; tap++)
            {
                target[cell] += kernel[tap] * padded[cell + (tap * stride)];
            }
        }
    }
}
