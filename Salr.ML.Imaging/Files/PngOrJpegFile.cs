using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using StbImageSharp;

namespace Salr.ML.Imaging.Files;

/// <summary>A PNG of up to 16 bits, or a JPEG, decoded by StbImageSharp.</summary>
internal sealed class PngOrJpegFile : ImageFile
{
    // The decoder sizes its buffers with 32-bit numbers.
    private const long MostDecodedBytes = 1L << 30;

    private readonly ImageErrors _errors;
    private readonly FileStream _stream;
    private readonly bool _isPng;
    private readonly bool _isSixteenBit;

    public PngOrJpegFile(string path, FileStream stream, bool isPng)
    {
        _errors = new ImageErrors(path);
        _stream = stream;
        _isPng = isPng;
        (Extent extent, int components, _isSixteenBit) = isPng ? ReadPngHeader() : ReadJpegHeader();
        int bytesPerSample = _isSixteenBit ? 2 : 1;
        _errors.CheckSize(extent, components, bytesPerSample);
        if ((long)extent.Count * components * bytesPerSample > MostDecodedBytes)
        {
            throw _errors.TooLarge("a PNG or JPEG may hold 1 GB of pixels, though a TIFF may hold more");
        }

        bool isColor = components >= 3;
        Header = new ImageHeader(extent, isColor ? 3 : 1) { Path = path, IsColor = isColor };
    }

    public override ImageHeader Header { get; }

    public override unsafe MicroscopeImage Read(int frame)
    {
        CheckIsWhole();
        _stream.Position = 0;
        var context = new StbImage.stbi__context(_stream);
        int width, height, stored;
        void* pixels = null;
        try
        {
            pixels = _isSixteenBit
                ? StbImage.stbi__load_and_postprocess_16bit(context, &width, &height, &stored, Header.Channels)
                : StbImage.stbi__load_and_postprocess_8bit(context, &width, &height, &stored, Header.Channels);
            if (pixels is null || width != Header.Extent.Width || height != Header.Extent.Height)
            {
                throw _errors.Damaged("its pixels cannot be decoded");
            }

            int count = Header.Extent.Count * Header.Channels;
            return _isSixteenBit
                ? Separate(new ReadOnlySpan<ushort>(pixels, count))
                : Separate(new ReadOnlySpan<byte>(pixels, count));
        }
        catch (Exception error) when (error is IndexOutOfRangeException or ArgumentException or ArithmeticException)
        {
            throw _errors.Damaged("its pixels cannot be decoded");
        }
        finally
        {
            Marshal.FreeHGlobal((nint)pixels);
        }
    }

    public override void Dispose() => _stream.Dispose();

    private MicroscopeImage Separate<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged, INumber<T>
    {
        var channels = new Samples[Header.Channels];
        for (int channel = 0; channel < channels.Length; channel++)
        {
            channels[channel] = Interleaved.Channel(pixels, channel, channels.Length);
        }

        return new MicroscopeImage(Header, channels);
    }

    private (Extent Extent, int Components, bool IsSixteenBit) ReadPngHeader()
    {
        ReadOnlySpan<byte> header = ReadAt(0, 26);
        if (!header[12..16].SequenceEqual("IHDR"u8))
        {
            throw _errors.Damaged("its header is missing");
        }

        var extent =
            new Extent(BinaryPrimitives.ReadInt32BigEndian(header[16..]), BinaryPrimitives.ReadInt32BigEndian(header[20..]));
        int components = header[25] switch
        {
            0 => 1,
            4 => 2,
            2 => 3,
            _ => 4,
        };
        return (extent, components, header[24] == 16);
    }

    private (Extent Extent, int Components, bool IsSixteenBit) ReadJpegHeader()
    {
        (byte marker, long position) = FindJpegSegment(marker => marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC));
        ReadOnlySpan<byte> frame = ReadAt(position, 10);
        if (marker > 0xC2 || frame[4] != 8)
        {
            throw _errors.Unsupported("it is a lossless, arithmetic-coded or 12-bit JPEG");
        }

        var extent =
            new Extent(BinaryPrimitives.ReadUInt16BigEndian(frame[7..]), BinaryPrimitives.ReadUInt16BigEndian(frame[5..]));
        return (extent, frame[9], false);
    }

    private (byte Marker, long Position) FindJpegSegment(Func<byte, bool> isWanted)
    {
        long position = 2;
        while (true)
        {
            byte[] segment = ReadAt(position, 4);
            if (segment[0] != 0xFF || segment[1] == 0xFF)
            {
                position++;
            }
            else if (isWanted(segment[1]))
            {
                return (segment[1], position);
            }
            else
            {
                position += 2 + BinaryPrimitives.ReadUInt16BigEndian(segment.AsSpan(2));
            }
        }
    }

    // The decoder pads a short file with zeros and reports nothing, so the end marker is looked for here.
    private void CheckIsWhole()
    {
        if (_isPng)
        {
            long position = 8;
            for (byte[] chunk = ReadAt(position, 8); !chunk.AsSpan(4).SequenceEqual("IEND"u8); chunk = ReadAt(position, 8))
            {
                position += 12L + BinaryPrimitives.ReadUInt32BigEndian(chunk);
            }

            return;
        }

        long scan = FindJpegSegment(marker => marker == 0xDA).Position;
        ReadOnlySpan<byte> endOfImage = [0xFF, 0xD9];
        if (ReadAt(scan, (int)Math.Min(MostDecodedBytes, _stream.Length - scan)).AsSpan().IndexOf(endOfImage) < 0)
        {
            throw _errors.CutShort("it ends before its last pixels");
        }
    }

    private byte[] ReadAt(long position, int count)
    {
        if (position + count > _stream.Length)
        {
            throw _errors.CutShort("it ends before its last pixels");
        }

        var bytes = new byte[count];
        _stream.Position = position;
        _stream.ReadExactly(bytes);
        return bytes;
    }
}
