using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>
/// Applies a convolution by Winograd's F(4, 3) down the columns (Lavin and Gray 2016). A band of four rows is made from six
/// mixtures of the rows around it, each filtered along its length alone, which halves the multiplications.
/// </summary>
internal sealed class FilterBank
{
    private const int BandRows = 4;
    private const int Mixtures = 6;

    // Narrow bands are laid end to end up to this length, so that little of the last block is wasted.
    private const int RunLength = 256;

    private readonly Convolution _filters;

    // By mixture, then as RowFilter takes them.
    private readonly float[] _weights;

    public FilterBank(Convolution filters)
    {
        const int Row = RowFilter.Width * Convolution.Group;
        _filters = filters;
        _weights = new float[2 * filters.Weights.Length];
        int count = _weights.Length / Mixtures;
        for (int i = 0; i < count; i++)
        {
            int first = (i / Row * 3 * Row) + (i % Row);
            (float top, float middle, float bottom) =
                (filters.Weights[first], filters.Weights[first + Row], filters.Weights[first + (2 * Row)]);
            _weights[i] = top / 4;
            _weights[i + count] = -(top + middle + bottom) / 6;
            _weights[i + (2 * count)] = -(top - middle + bottom) / 6;
            _weights[i + (3 * count)] = (top + (2 * middle) + (4 * bottom)) / 24;
            _weights[i + (4 * count)] = (top - (2 * middle) + (4 * bottom)) / 24;
            _weights[i + (5 * count)] = bottom;
        }
    }

    /// <param name="input">Planes whose borders are clear.</param>
    /// <param name="rectify">Whether negative results become 0.</param>
    public FeatureMaps Apply(FeatureMaps input, bool rectify)
    {
        // With the slack that ends each plane and each run, this check covers every unchecked load and store below.
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Channels, _filters.Inputs);
        var output = new FeatureMaps(_filters.Outputs, input.Width, input.Height);
        int bands = Math.Max(1, RunLength / input.Stride);
        int pitch = FeatureMaps.Padded(bands * input.Stride);
        float[] mixed = ArrayPool<float>.Shared.Rent(Mixtures * _filters.Inputs * pitch);
        float[] filtered = ArrayPool<float>.Shared.Rent(Mixtures * _filters.Outputs * pitch);
        for (int top = 0; top < input.Height; top += bands * BandRows)
        {
            int count = Math.Min(bands, (input.Height - top + BandRows - 1) / BandRows);
            for (int band = 0; band < count; band++)
            {
                Mix(input, top + (band * BandRows), ref mixed[band * input.Stride], pitch);
            }

            Filter(mixed, filtered, count * input.Stride, pitch);
            for (int band = 0; band < count; band++)
            {
                Unmix(ref filtered[band * input.Stride], pitch, output, top + (band * BandRows), rectify ? 0 : float.MinValue);
            }
        }

        ArrayPool<float>.Shared.Return(mixed);
        ArrayPool<float>.Shared.Return(filtered);
        output.ClearBorders();
        return output;
    }

    /// <summary>Where a row starts in its plane. All rows below the last are the border.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint StartOf(FeatureMaps maps, int y) => (nuint)(maps.First + (Math.Min(y, maps.Height) * maps.Stride));

    /// <summary>Mixes the six rows around a band, from the zero before their first pixels to the zero after their last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mix(FeatureMaps input, int top, ref float mixed, int pitch)
    {
        nuint next = (nuint)(input.Channels * pitch);
        (nuint row0, nuint row1, nuint row2) = (StartOf(input, top - 1), StartOf(input, top), StartOf(input, top + 1));
        (nuint row3, nuint row4, nuint row5) = (StartOf(input, top + 2), StartOf(input, top + 3), StartOf(input, top + 4));
        for (int channel = 0, last = input.Stride; channel < input.Channels; channel++)
        {
            ref float plane = ref input.Values[channel * input.Size];
            for (int x = 0; x <= last; x += Vector<float>.Count)
            {
                ref float column = ref Unsafe.Add(ref plane, x);
                ref float target = ref Unsafe.Add(ref mixed, (channel * pitch) + x);
                Vector<float> d1 = Vector.LoadUnsafe(ref column, row1 - 1), d2 = Vector.LoadUnsafe(ref column, row2 - 1);
                Vector<float> d3 = Vector.LoadUnsafe(ref column, row3 - 1), d4 = Vector.LoadUnsafe(ref column, row4 - 1);
                ((4 * Vector.LoadUnsafe(ref column, row0 - 1)) - (5 * d2) + d4).StoreUnsafe(ref target);
                (d4 - (4 * d2) + (d3 - (4 * d1))).StoreUnsafe(ref target, next);
                (d4 - (4 * d2) - (d3 - (4 * d1))).StoreUnsafe(ref target, 2 * next);
                (d4 - d2 + (2 * (d3 - d1))).StoreUnsafe(ref target, 3 * next);
                (d4 - d2 - (2 * (d3 - d1))).StoreUnsafe(ref target, 4 * next);
                ((4 * d1) - (5 * d3) + Vector.LoadUnsafe(ref column, row5 - 1)).StoreUnsafe(ref target, 5 * next);
            }
        }
    }

    private void Filter(float[] mixed, float[] filtered, int length, int pitch)
    {
        (int inputs, int outputs) = (_filters.Inputs, _filters.Outputs);
        for (int mixture = 0; mixture < Mixtures; mixture++)
        {
            for (int x = 0; x < length; x += RowFilter.Block)
            {
                ref float source = ref mixed[(mixture * inputs * pitch) + x];
                for (int first = mixture * outputs; first < (mixture + 1) * outputs; first += Convolution.Group)
                {
                    ref float weights = ref _weights[first * inputs * RowFilter.Width];
                    RowFilter.Apply(ref source, inputs, ref weights, ref filtered[(first * pitch) + x], pitch);
                }
            }
        }
    }

    /// <summary>
    /// Makes a band's four rows. It runs leftwards, since a row's last vector spills into the next row's start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unmix(ref float filtered, int pitch, FeatureMaps output, int top, float floor)
    {
        nuint next = (nuint)(output.Channels * pitch);
        (nuint row0, nuint row1) = (StartOf(output, top), StartOf(output, top + 1));
        (nuint row2, nuint row3) = (StartOf(output, top + 2), StartOf(output, top + 3));
        var least = new Vector<float>(floor);
        for (int channel = 0; channel < output.Channels; channel++)
        {
            ref float plane = ref output.Values[channel * output.Size];
            var bias = new Vector<float>(_filters.Biases[channel]);
            for (int x = (output.Width - 1) & -Vector<float>.Count; x >= 0; x -= Vector<float>.Count)
            {
                ref float source = ref Unsafe.Add(ref filtered, (channel * pitch) + x);
                ref float column = ref Unsafe.Add(ref plane, x);
                Vector<float> m1 = Vector.LoadUnsafe(ref source, next) + bias, m2 = Vector.LoadUnsafe(ref source, 2 * next);
                Vector<float> m3 = Vector.LoadUnsafe(ref source, 3 * next), m4 = Vector.LoadUnsafe(ref source, 4 * next);
                Vector<float> m0 = Vector.LoadUnsafe(ref source), m5 = Vector.LoadUnsafe(ref source, 5 * next);
                Vector.MaxNative(m1 + m2 + (m3 + m4) + m0, least).StoreUnsafe(ref column, row0);
                Vector.MaxNative(m1 - m2 + (2 * (m3 - m4)), least).StoreUnsafe(ref column, row1);
                Vector.MaxNative(m1 + m2 + (4 * (m3 + m4)), least).StoreUnsafe(ref column, row2);
                Vector.MaxNative(m1 - m2 + (8 * (m3 - m4)) + m5, least).StoreUnsafe(ref column, row3);
            }
        }
    }
}
