using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>
/// Decodes the strips or tiles of a TIFF's current page. LibTiff.NET lacks Zstandard, and its deflate is many times slower
/// than the runtime's, so those two and plain bytes are decoded here.
/// </summary>
internal sealed class TiffBlocks
{
    public const Compression Zstandard = (Compression)50000;

    private readonly Tiff _tiff;
    private readonly TiffPage _page;
    private readonly Stream _stream;
    private readonly long[] _offsets;
    private readonly long[] _lengths;
    private readonly Compression _compression;
    private readonly bool _isLeftToLibTiff;

    public TiffBlocks(Tiff tiff, TiffPage page, Stream stream)
    {
        _tiff = tiff;
        _page = page;
        _stream = stream;
        (_offsets, _lengths) = Places(tiff);
        _compression = CompressionOf(tiff);
        _isLeftToLibTiff = _compression is not (Compression.NONE or Compression.DEFLATE or Compression.ADOBE_DEFLATE or Zstandard)
            || TiffPage.Number(tiff, TiffTag.FILLORDER) == (int)FillOrder.LSB2MSB;
        if (page.Photometric == Photometric.YCBCR)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        int rowsPerStrip = TiffPage.Number(tiff, TiffTag.ROWSPERSTRIP);
        int stripHeight = rowsPerStrip > 0 ? Math.Min(rowsPerStrip, page.Height) : page.Height;
        Width = tiff.IsTiled() ? TiffPage.Number(tiff, TiffTag.TILEWIDTH) : page.Width;
        Height = tiff.IsTiled() ? TiffPage.Number(tiff, TiffTag.TILELENGTH) : stripHeight;
        RowBytes = checked((int)((((long)Width * page.Stride * page.Bits) + 7) / 8));
    }

    /// <summary>How far past the page's own pixels the wanted ones lie.</summary>
    public long Shift { get; init; }

    public required Predictor Predictor { get; init; }

    public int Width { get; }

    public int Height { get; }

    public int RowBytes { get; }

    public static Compression CompressionOf(Tiff tiff) =>
        (Compression)TiffPage.Number(tiff, TiffTag.COMPRESSION, (int)Compression.NONE);

    public static (long[] Offsets, long[] Lengths) Places(Tiff tiff) =>
        (tiff.GetField(TiffTag.STRIPOFFSETS)?[0].TolongArray() ?? [],
            tiff.GetField(TiffTag.STRIPBYTECOUNTS)?[0].TolongArray() ?? []);

    /// <summary>Fills the first rows of a block, in this machine's byte order. Returns false if it cannot be decoded.</summary>
    public bool TryDecode(int index, byte[] block, int rows)
    {
        int needed = rows * RowBytes;

        // Slide scanners leave out the tiles that they did not scan.
        if (_tiff.IsTiled() && _lengths[index] <= 0)
        {
            Array.Clear(block);
            return true;
        }

        if (_isLeftToLibTiff)
        {
            return needed <= (_tiff.IsTiled()
                ? _tiff.ReadEncodedTile(index, block, 0, block.Length)
                : _tiff.ReadEncodedStrip(index, block, 0, needed));
        }

        if (!TryExpand(index, block, needed))
        {
            return false;
        }

        Restore(block.AsSpan(0, needed));
        return true;
    }

    private static void Accumulate<T>(Span<byte> row, int stride)
        where T : unmanaged, IBinaryInteger<T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(row);
        for (int i = stride; i < values.Length; i++)
        {
            values[i] += values[i - stride];
        }
    }

    private bool TryExpand(int index, byte[] block, int needed)
    {
        _stream.Position = _offsets[index] + Shift;
        if (_compression == Compression.NONE)
        {
            _stream.ReadExactly(block, 0, needed);
            return _lengths[index] >= needed;
        }

        int length = checked((int)_lengths[index]);
        byte[] packed = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            _stream.ReadExactly(packed, 0, length);
            var source = new MemoryStream(packed, 0, length);
            using Stream expanded = _compression == Zstandard
                ? new ZstdSharp.DecompressionStream(source)
                : new ZLibStream(source, CompressionMode.Decompress);

            // Asking for the whole block lets the decoder reach its checksum.
            return expanded.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) >= needed;
        }
        catch (Exception error) when (error is InvalidDataException or ZstdSharp.ZstdException)
        {
            return false;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(packed);
        }
    }

    /// <summary>Undoes the byte order and the predictor.</summary>
    private void Restore(Span<byte> rows)
    {
        if (Predictor != Predictor.NONE && _page.Bits != 8 * _page.BytesPerSample)
        {
            throw new NotSupportedException($"it uses a predictor on {_page.Bits}-bit samples");
        }

        if (Predictor != Predictor.FLOATINGPOINT && _tiff.IsByteSwapped())
        {
            Swap(rows);
        }

        for (int start = 0; Predictor != Predictor.NONE && start < rows.Length; start += RowBytes)
        {
            Span<byte> row = rows.Slice(start, RowBytes);
            switch (Predictor, _page.BytesPerSample)
            {
                case (Predictor.FLOATINGPOINT, _):
                    RestoreFloats(row);
                    break;
                case (Predictor.HORIZONTAL, 1):
                    Accumulate<byte>(row, _page.Stride);
                    break;
                case (Predictor.HORIZONTAL, 2):
                    Accumulate<ushort>(row, _page.Stride);
                    break;
                case (Predictor.HORIZONTAL, 4):
                    Accumulate<uint>(row, _page.Stride);
                    break;
                case (Predictor.HORIZONTAL, 8):
                    Accumulate<ulong>(row, _page.Stride);
                    break;
                default:
                    throw new NotSupportedException($"it uses TIFF predictor {Predictor}");
            }
        }
    }

    /// <summary>A row of floats is stored as differences of bytes: first all the highest bytes, then the next.</summary>
    private void RestoreFloats(Span<byte> row)
    {
        Accumulate<byte>(row, _page.Stride);
        byte[] planes = row.ToArray();
        int size = _page.BytesPerSample;
        int count = row.Length / size;
        for (int part = 0; part < size; part++)
        {
            int place = BitConverter.IsLittleEndian ? size - 1 - part : part;
            for (int i = 0; i < count; i++)
            {
                row[(i * size) + place] = planes[(part * count) + i];
            }
        }
    }

    private void Swap(Span<byte> bytes)
    {
        switch (_page.Bits)
        {
            case 16:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, ushort>(bytes), MemoryMarshal.Cast<byte, ushort>(bytes));
                break;
            case 32:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, uint>(bytes), MemoryMarshal.Cast<byte, uint>(bytes));
                break;
            case 64:
                BinaryPrimitives.ReverseEndianness(
                    MemoryMarshal.Cast<byte, ulong>(bytes), MemoryMarshal.Cast<byte, ulong>(bytes));
                break;
        }
    }
}
