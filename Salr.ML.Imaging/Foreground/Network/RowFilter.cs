using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>
/// Filters that are three values wide, along one long row of each input. Most of the network's time is spent here.
/// </summary>
internal static class RowFilter
{
    public const int Width = 3;

    /// <summary>The values that are worked out at once. A row is read and written this far past its end.</summary>
    public static int Block => 3 * Vector<float>.Count;

    /// <summary>Works out one block of a group of outputs, with no check of bounds.</summary>
    /// <param name="source">The block's first value in the first input.</param>
    /// <param name="inputs">How many inputs there are.</param>
    /// <param name="weights">By input, then column, then output.</param>
    /// <param name="target">The block's first value in the first output.</param>
    /// <param name="pitch">From one input to the next, and from one output to the next.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(ref float source, int inputs, ref float weights, ref float target, int pitch)
    {
        Sums a = default, b = default, c = default, d = default;
        for (int input = 0; input < inputs; input++)
        {
            for (nint column = 0; column < Width; column++)
            {
                var values = new Sums(ref Unsafe.Add(ref source, column));
                a.Add(values, weights);
                b.Add(values, Unsafe.Add(ref weights, 1));
                c.Add(values, Unsafe.Add(ref weights, 2));
                d.Add(values, Unsafe.Add(ref weights, 3));
                weights = ref Unsafe.Add(ref weights, Convolution.Group);
            }

            source = ref Unsafe.Add(ref source, pitch);
        }

        a.Store(ref target);
        b.Store(ref Unsafe.Add(ref target, pitch));
        c.Store(ref Unsafe.Add(ref target, 2 * pitch));
        d.Store(ref Unsafe.Add(ref target, 3 * pitch));
    }

    /// <summary>A block of values along a row, held in registers.</summary>
    private struct Sums
    {
        private Vector<float> _first;
        private Vector<float> _second;
        private Vector<float> _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Sums(ref float source)
        {
            _first = Vector.LoadUnsafe(ref source);
            _second = Vector.LoadUnsafe(ref source, (nuint)Vector<float>.Count);
            _third = Vector.LoadUnsafe(ref source, (nuint)(2 * Vector<float>.Count));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Sums values, float weight)
        {
            var factor = new Vector<float>(weight);
            _first = Vector.MultiplyAddEstimate(values._first, factor, _first);
            _second = Vector.MultiplyAddEstimate(values._second, factor, _second);
            _third = Vector.MultiplyAddEstimate(values._third, factor, _third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(ref float target)
        {
            _first.StoreUnsafe(ref target);
            _second.StoreUnsafe(ref target, (nuint)Vector<float>.Count);
            _third.StoreUnsafe(ref target, (nuint)(2 * Vector<float>.Count));
        }
    }
}
