using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>A bank of 3 x 3 filters, each over all input planes. Nearly all of the network's time is spent here.</summary>
internal sealed class Convolution(int inputs, int outputs)
{
    /// <summary>The outputs that are worked out together. With three vectors each, their sums just fit the registers.</summary>
    public const int Group = 4;

    public const int TapsPerInput = 9;

    public int Inputs => inputs;

    /// <summary>A multiple of <see cref="Group"/>.</summary>
    public int Outputs => outputs;

    public int Taps => TapsPerInput * inputs;

    /// <summary>In the order of <see cref="IndexOf"/>.</summary>
    public float[] Weights { get; } = new float[TapsPerInput * inputs * outputs];

    public float[] Biases { get; } = new float[outputs];

    /// <summary>Where each tap reads, from the pixel that is being worked out.</summary>
    public static int[] OffsetsIn(FeatureMaps input)
    {
        var offsets = new int[TapsPerInput * input.Channels];
        for (int tap = 0; tap < offsets.Length; tap++)
        {
            offsets[tap] = (tap / TapsPerInput * input.Size) + (((tap / 3 % 3) - 1) * input.Stride) + (tap % 3) - 1;
        }

        return offsets;
    }

    public int IndexOf(int output, int tap) => (((output / Group * Taps) + tap) * Group) + (output % Group);

    /// <param name="input">Planes whose borders are clear.</param>
    /// <param name="rectify">Whether negative results become 0.</param>
    public FeatureMaps Apply(FeatureMaps input, bool rectify)
    {
        // With the slack that ends each plane, this check covers every unchecked load and store below.
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Channels, inputs);
        var output = new FeatureMaps(outputs, input.Width, input.Height);
        int[] offsets = OffsetsIn(input);
        float floor = rectify ? 0 : float.MinValue;
        for (int place = input.First; place < input.First + input.Length; place += FeatureMaps.Block)
        {
            for (int first = 0; first < outputs; first += Group)
            {
                ref float target = ref output.Values[(first * output.Size) + place];
                ref float weights = ref Weights[first * Taps];
                Filter(ref input.Values[place], offsets, ref weights, ref Biases[first], floor, ref target, output.Size);
            }
        }

        output.ClearBorders();
        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Filter(
        ref float source, int[] offsets, ref float weights, ref float biases, float floor, ref float target, int size)
    {
        var a = new Sums(biases);
        var b = new Sums(Unsafe.Add(ref biases, 1));
        var c = new Sums(Unsafe.Add(ref biases, 2));
        var d = new Sums(Unsafe.Add(ref biases, 3));
        foreach (int offset in offsets)
        {
            var values = new Sums(ref Unsafe.Add(ref source, offset));
            a.Add(values, weights);
            b.Add(values, Unsafe.Add(ref weights, 1));
            c.Add(values, Unsafe.Add(ref weights, 2));
            d.Add(values, Unsafe.Add(ref weights, 3));
            weights = ref Unsafe.Add(ref weights, Group);
        }

        a.Store(floor, ref target);
        b.Store(floor, ref Unsafe.Add(ref target, size));
        c.Store(floor, ref Unsafe.Add(ref target, 2 * size));
        d.Store(floor, ref Unsafe.Add(ref target, 3 * size));
    }

    /// <summary>A block of values along a plane, held in registers.</summary>
    private struct Sums
    {
        private Vector<float> _first;
        private Vector<float> _second;
        private Vector<float> _third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Sums(float value) => _first = _second = _third = new Vector<float>(value);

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
        public readonly void Store(float floor, ref float target)
        {
            var least = new Vector<float>(floor);
            Vector.MaxNative(_first, least).StoreUnsafe(ref target);
            Vector.MaxNative(_second, least).StoreUnsafe(ref target, (nuint)Vector<float>.Count);
            Vector.MaxNative(_third, least).StoreUnsafe(ref target, (nuint)(2 * Vector<float>.Count));
        }
    }
}
