using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>
/// Several planes of one size, each inside a border of zeros. A 3 x 3 filter can therefore run over a plane as over one
/// long row, with no test for an edge. Disposing it hands its memory on.
/// </summary>
internal sealed class FeatureMaps : IDisposable
{
    public FeatureMaps(int channels, int width, int height)
    {
        (Channels, Width, Height) = (channels, width, height);
        Size = Padded((height + 2) * Stride);
        Values = ArrayPool<float>.Shared.Rent(channels * Size);
    }

    public int Channels { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>From one row to the next. One zero ends a row and begins the next.</summary>
    public int Stride => Width + 1;

    /// <summary>From one plane to the next.</summary>
    public int Size { get; }

    /// <summary>The place of the first pixel in a plane.</summary>
    public int First => Stride + 1;

    /// <summary>The length of the run from the first pixel through the last.</summary>
    public int Length => Height * Stride;

    /// <summary>Undefined until the pixels are written and <see cref="ClearBorders"/> is called.</summary>
    public float[] Values { get; }

    public Span<float> All => Values.AsSpan(0, Channels * Size);

    /// <summary>
    /// A length with slack for a filter's last block. An odd number of cache lines keeps planes from contending for the same
    /// sets of the cache.
    /// </summary>
    public static int Padded(int length) => (((length + RowFilter.Block + 17) / 16) | 1) * 16;

    public Span<float> Row(int channel, int y) => Values.AsSpan((channel * Size) + First + (y * Stride), Width);

    public void ClearBorders()
    {
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<float> plane = Values.AsSpan(channel * Size, Size);
            plane[..First].Clear();
            plane[(First + Length)..].Clear();
            for (int i = First + Width; i < First + Length; i += Stride)
            {
                plane[i] = 0;
            }
        }
    }

    /// <summary>The sum of each 2 x 2 square, times a factor.</summary>
    public FeatureMaps Halve(float factor)
    {
        var half = new FeatureMaps(Channels, Width / 2, Height / 2);
        for (int row = 0; row < Channels * half.Height; row++)
        {
            (int channel, int y) = Math.DivRem(row, half.Height);
            ReadOnlySpan<Vector2> above = MemoryMarshal.Cast<float, Vector2>(Row(channel, 2 * y));
            ReadOnlySpan<Vector2> below = MemoryMarshal.Cast<float, Vector2>(Row(channel, (2 * y) + 1));
            Span<float> target = half.Row(channel, y);
            for (int x = 0; x < target.Length; x++)
            {
                Vector2 pair = above[x] + below[x];
                target[x] = factor * (pair.X + pair.Y);
            }
        }

        half.ClearBorders();
        return half;
    }

    /// <summary>Each value, times a factor, repeated over a 2 x 2 square.</summary>
    public FeatureMaps Double(float factor)
    {
        var twice = new FeatureMaps(Channels, 2 * Width, 2 * Height);
        for (int row = 0; row < Channels * Height; row++)
        {
            (int channel, int y) = Math.DivRem(row, Height);
            ReadOnlySpan<float> source = Row(channel, y);
            Span<float> target = twice.Row(channel, 2 * y);
            for (int x = 0; x < source.Length; x++)
            {
                target[2 * x] = target[(2 * x) + 1] = factor * source[x];
            }

            target.CopyTo(twice.Row(channel, (2 * y) + 1));
        }

        twice.ClearBorders();
        return twice;
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(Values);
}
