using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>Decodes the strips or tiles of a TIFF's current page into channels.</summary>
internal static class TiffPixels
{
    /// <summary>Fills one slice of each channel. Returns false where a strip or tile cannot be decoded.</summary>
    public static bool TryRead(Tiff tiff, TiffPage page, ReadOnlySpan<Samples> channels, int sliceStart)
    {
        if (page.Photometric == Photometric.YCBCR)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        bool isTiled = tiff.IsTiled();
        bool isPlanar = TiffPage.Number(tiff, TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE;
        int rowsPerStrip = TiffPage.Number(tiff, TiffTag.ROWSPERSTRIP);
        int stripHeight = rowsPerStrip > 0 ? Math.Min(rowsPerStrip, page.Height) : page.Height;
        int blockWidth = isTiled ? TiffPage.Number(tiff, TiffTag.TILEWIDTH) : page.Width;
        int blockHeight = isTiled ? TiffPage.Number(tiff, TiffTag.TILELENGTH) : stripHeight;
        int stride = isPlanar ? 1 : page.SamplesPerPixel;
        int rowBytes = checked((int)((((long)blockWidth * stride * page.Bits) + 7) / 8));
        var block = new byte[checked(rowBytes * blockHeight)];
        int index = 0;
        for (int plane = 0; plane < (isPlanar ? channels.Length : 1); plane++)
        {
            ReadOnlySpan<Samples> targets = isPlanar ? channels.Slice(plane, 1) : channels;
            for (int top = 0; top < page.Height; top += blockHeight)
            {
                int rows = Math.Min(blockHeight, page.Height - top);
                for (int left = 0; left < page.Width; left += blockWidth)
                {
                    if (!TryDecode(tiff, index++, block, rows * rowBytes))
                    {
                        return false;
                    }

                    int columns = Math.Min(blockWidth, page.Width - left);
                    for (int row = 0; row < rows; row++)
                    {
                        int start = sliceStart + ((top + row) * page.Width) + left;
                        for (int channel = 0; channel < targets.Length; channel++)
                        {
                            Unpack(block.AsSpan(row * rowBytes, rowBytes), page, channel, stride,
                                targets[channel].Bytes(start, columns));
                        }
                    }
                }
            }
        }

        return true;
    }

    private static bool TryDecode(Tiff tiff, int index, byte[] block, int neededBytes)
    {
        if (!tiff.IsTiled())
        {
            return tiff.ReadEncodedStrip(index, block, 0, neededBytes) >= neededBytes;
        }

        // Slide scanners leave out the tiles that they did not scan.
        if (tiff.RawTileSize(index) <= 0)
        {
            Array.Clear(block);
            return true;
        }

        return tiff.ReadEncodedTile(index, block, 0, block.Length) >= neededBytes;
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
