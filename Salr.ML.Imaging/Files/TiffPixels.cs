using System.Runtime.InteropServices;

namespace Salr.ML.Imaging.Files;

/// <summary>Where one sample of a page goes: from a start in some values, a step apart.</summary>
internal readonly record struct SampleTarget(Samples Values, int Start, int Step = 1);

/// <summary>Takes the strips or tiles of a TIFF's page apart into samples.</summary>
internal static class TiffPixels
{
    /// <summary>Fills each sample's target, if it has one. Returns false where a strip or tile cannot be decoded.</summary>
    public static bool TryRead(TiffBlocks blocks, TiffPage page, SampleTarget?[] targets)
    {
        var block = new byte[checked(blocks.RowBytes * blocks.Height)];
        int index = 0;
        for (int first = 0; first < targets.Length; first += page.Stride)
        {
            bool isWanted = targets.Skip(first).Take(page.Stride).Any(target => target is not null);
            for (int top = 0; top < page.Height; top += blocks.Height)
            {
                int rows = Math.Min(blocks.Height, page.Height - top);
                for (int left = 0; left < page.Width; left += blocks.Width, index++)
                {
                    if (isWanted && !blocks.TryDecode(index, block, rows))
                    {
                        return false;
                    }

                    for (int row = 0; isWanted && row < rows; row++)
                    {
                        Spread(block.AsSpan(row * blocks.RowBytes, blocks.RowBytes), page, targets.AsSpan(first, page.Stride),
                            ((top + row) * page.Width) + left, Math.Min(blocks.Width, page.Width - left));
                    }
                }
            }
        }

        return true;
    }

    private static void Spread(ReadOnlySpan<byte> row, TiffPage page, ReadOnlySpan<SampleTarget?> targets, int pixel, int count)
    {
        int size = page.BytesPerSample;
        for (int sample = 0; sample < targets.Length; sample++)
        {
            if (targets[sample] is not var (values, start, step))
            {
                continue;
            }

            Span<byte> run = step == 1 ? values.Bytes(start + pixel, count) : new byte[count * size];
            Unpack(row, page, sample, targets.Length, run);
            for (int i = 0; step > 1 && i < count; i++)
            {
                run.Slice(i * size, size).CopyTo(values.Bytes(start + ((pixel + i) * step), 1));
            }
        }
    }

    private static void Unpack(ReadOnlySpan<byte> row, TiffPage page, int offset, int stride, Span<byte> target)
    {
        int size = page.BytesPerSample;
        if (page.Bits != 8 * size)
        {
            UnpackBits(row, page, offset, stride, target);
        }
        else if (stride == 1)
        {
            row[..target.Length].CopyTo(target);
        }
        else
        {
            for (int from = offset * size, to = 0; to < target.Length; from += stride * size, to += size)
            {
                for (int part = 0; part < size; part++)
                {
                    target[to + part] = row[from + part];
                }
            }
        }
    }

    private static void UnpackBits(ReadOnlySpan<byte> row, TiffPage page, int offset, int stride, Span<byte> target)
    {
        Span<ushort> wide = MemoryMarshal.Cast<byte, ushort>(target);
        for (int i = 0; i < target.Length / page.BytesPerSample; i++)
        {
            long first = (((long)i * stride) + offset) * page.Bits;
            int value = 0;
            for (long bit = first; bit < first + page.Bits; bit++)
            {
                value = (value << 1) | ((row[(int)(bit >> 3)] >> (7 - (int)(bit & 7))) & 1);
            }

            if (page.BytesPerSample == 1)
            {
                target[i] = (byte)value;
            }
            else
            {
                wide[i] = (ushort)value;
            }
        }
    }
}
