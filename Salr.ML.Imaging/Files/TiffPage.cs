using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>The form of one page of a TIFF. Pages of one stack have equal forms.</summary>
internal sealed record TiffPage(
    int Width, int Height, int Bits, SampleFormat Format, int SamplesPerPixel, Photometric Photometric)
{
    /// <summary>Whether each sample has a plane of its own, rather than a place in each pixel.</summary>
    public bool IsPlanar { get; init; }

    /// <summary>The last samples, which are marked as transparency.</summary>
    public int AlphaSamples { get; init; }

    /// <summary>
    /// The samples that are pictures. Programs mark the fourth plane of any array as alpha, so only the alpha of
    /// interleaved pixels is taken at its word.
    /// </summary>
    public int Channels => IsPlanar ? SamplesPerPixel : SamplesPerPixel - AlphaSamples;

    /// <summary>The number of values from one pixel to the next.</summary>
    public int Stride => IsPlanar ? 1 : SamplesPerPixel;

    public double Values => (double)Width * Height * SamplesPerPixel;

    /// <summary>The length of the pixels when they are not compressed.</summary>
    public long StoredBytes => ((((long)Width * Stride * Bits) + 7) / 8) * Height * (SamplesPerPixel / Stride);

    public bool IsColor => Photometric is Photometric.RGB or Photometric.YCBCR && SamplesPerPixel >= 3;

    /// <summary>The bytes that one value takes in memory.</summary>
    public int BytesPerSample => Bits switch
    {
        <= 8 => 1,
        <= 16 => 2,
        <= 32 => 4,
        _ => 8,
    };

    public bool HasKnownNumbers => Format switch
    {
        SampleFormat.IEEEFP => Bits is 16 or 32 or 64,
        SampleFormat.INT => Bits is 8 or 16 or 32 or 64,
        SampleFormat.UINT or SampleFormat.VOID => Bits is (>= 1 and <= 16) or 32 or 64,
        _ => false,
    };

    public static TiffPage Of(Tiff tiff) => new(
        Number(tiff, TiffTag.IMAGEWIDTH),
        Number(tiff, TiffTag.IMAGELENGTH),
        Number(tiff, TiffTag.BITSPERSAMPLE, 1),
        (SampleFormat)Number(tiff, TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT),
        Number(tiff, TiffTag.SAMPLESPERPIXEL, 1),
        (Photometric)Number(tiff, TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK))
    {
        IsPlanar = Number(tiff, TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE && Number(tiff, TiffTag.SAMPLESPERPIXEL) > 1,
        AlphaSamples = (tiff.GetField(TiffTag.EXTRASAMPLES)?[1].ToByteArray() ?? [])
            .Reverse()
            .TakeWhile(kind => kind != (byte)ExtraSample.UNSPECIFIED)
            .Take(Number(tiff, TiffTag.SAMPLESPERPIXEL, 1) - 1)
            .Count(),
    };

    public static int Number(Tiff tiff, TiffTag tag, int absent = 0) => tiff.GetField(tag)?[0].ToInt() ?? absent;

    public Samples Allocate(int count) => (Format, BytesPerSample) switch
    {
        (SampleFormat.IEEEFP, 2) => new Samples<Half>(new Half[count]),
        (SampleFormat.IEEEFP, 4) => new Samples<float>(new float[count]),
        (SampleFormat.IEEEFP, _) => new Samples<double>(new double[count]),
        (SampleFormat.INT, 1) => new Samples<sbyte>(new sbyte[count]),
        (SampleFormat.INT, 2) => new Samples<short>(new short[count]),
        (SampleFormat.INT, 4) => new Samples<int>(new int[count]),
        (SampleFormat.INT, _) => new Samples<long>(new long[count]),
        (_, 1) => new Samples<byte>(new byte[count]),
        (_, 2) => new Samples<ushort>(new ushort[count]),
        (_, 4) => new Samples<uint>(new uint[count]),
        _ => new Samples<ulong>(new ulong[count]),
    };
}
