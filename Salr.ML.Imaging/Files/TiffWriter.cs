using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>Writes whole numbers page by page, as a deflated TIFF that describes its axes.</summary>
internal sealed class TiffWriter : IDisposable
{
    private const int PixelsPerStrip = 1 << 18;

    private readonly TiffHandle _handle = new();
    private readonly Tiff _tiff;
    private readonly ImageHeader _header;
    private bool _isFirstPage = true;

    /// <param name="stream">A stream that can seek and be read back. It is left open.</param>
    /// <param name="header">The axes. Pages must follow in ImageJ's order: channels, then slices, then time points.</param>
    public TiffWriter(Stream stream, ImageHeader header)
    {
        _header = header;
        _tiff = _handle.OpenToWrite(stream) ?? throw Failure();
    }

    /// <summary>Writes each slice of one time point's labels: in 16 bits where they fit, and else in 32.</summary>
    public void WriteLabels(ReadOnlySpan<int> labels, bool needsThirtyTwoBits)
    {
        for (int slice = 0; slice < _header.Extent.Depth; slice++)
        {
            ReadOnlySpan<int> page = labels.Slice(slice * _header.Extent.SliceCount, _header.Extent.SliceCount);
            if (needsThirtyTwoBits)
            {
                WritePage<int, uint>(page);
            }
            else
            {
                WritePage<int, ushort>(page);
            }
        }
    }

    public void WritePage<TFrom, TStored>(ReadOnlySpan<TFrom> page)
        where TFrom : INumberBase<TFrom>
        where TStored : unmanaged, IBinaryInteger<TStored>, IUnsignedNumber<TStored>
    {
        int rowsPerStrip = Math.Clamp(PixelsPerStrip / _header.Extent.Width, 1, _header.Extent.Height);
        SetFields(8 * TStored.Zero.GetByteCount(), rowsPerStrip);
        var values = new TStored[rowsPerStrip * _header.Extent.Width];
        using var packed = new MemoryStream();
        for (int strip = 0, start = 0; start < page.Length; strip++, start += values.Length)
        {
            int count = Math.Min(values.Length, page.Length - start);
            TensorPrimitives.ConvertSaturating<TFrom, TStored>(page.Slice(start, count), values);

            // The runtime's zlib is native, and many times faster than LibTiff's own.
            packed.SetLength(0);
            using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true))
            {
                zlib.Write(MemoryMarshal.AsBytes(values.AsSpan(0, count)));
            }

            if (_tiff.WriteRawStrip(strip, packed.GetBuffer(), (int)packed.Length) < 0)
            {
                throw Failure();
            }
        }

        if (!_tiff.WriteDirectory())
        {
            throw Failure();
        }
    }

    public void Dispose() => _tiff.Dispose();

    private void SetFields(int bits, int rowsPerStrip)
    {
        _tiff.SetField(TiffTag.IMAGEWIDTH, _header.Extent.Width);
        _tiff.SetField(TiffTag.IMAGELENGTH, _header.Extent.Height);
        _tiff.SetField(TiffTag.BITSPERSAMPLE, bits);
        _tiff.SetField(TiffTag.SAMPLESPERPIXEL, 1);
        _tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        _tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        _tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
        _tiff.SetField(TiffTag.ROWSPERSTRIP, rowsPerStrip);
        if (_header.Spacing is { } spacing)
        {
            _tiff.SetField(TiffTag.XRESOLUTION, 1 / spacing.X);
            _tiff.SetField(TiffTag.YRESOLUTION, 1 / spacing.Y);
            _tiff.SetField(TiffTag.RESOLUTIONUNIT, ResUnit.NONE);
        }
        else if (_header.Microns is { } pixel)
        {
            _tiff.SetField(TiffTag.XRESOLUTION, 1e4 / pixel.Width);
            _tiff.SetField(TiffTag.YRESOLUTION, 1e4 / pixel.Height);
            _tiff.SetField(TiffTag.RESOLUTIONUNIT, ResUnit.CENTIMETER);
        }

        if (_isFirstPage)
        {
            _tiff.SetField(TiffTag.IMAGEDESCRIPTION, _header.ChannelNames.Count > 0 ? DescribeAsOme(bits) : DescribeAsImageJ());
            _isFirstPage = false;
        }
    }

    // ImageJ's description has no place for the channels' names.
    private string DescribeAsOme(int bits)
    {
        XNamespace ome = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
        var pixels = new XElement(
            ome + "Pixels",
            new XAttribute("ID", "Pixels:0"),
            new XAttribute("DimensionOrder", "XYCZT"),
            new XAttribute("Type", $"uint{bits}"),
            new XAttribute("SizeX", _header.Extent.Width),
            new XAttribute("SizeY", _header.Extent.Height),
            new XAttribute("SizeC", _header.Channels),
            new XAttribute("SizeZ", _header.Extent.Depth),
            new XAttribute("SizeT", _header.Frames),
            _header.ChannelNames.Select((name, i) => new XElement(
                ome + "Channel", new XAttribute("ID", $"Channel:0:{i}"), new XAttribute("Name", name),
                    new XAttribute("SamplesPerPixel", 1))),
            new XElement(ome + "TiffData"));
        return """<?xml version="1.0" encoding="UTF-8"?>"""
            + new XElement(ome + "OME", new XElement(ome + "Image", new XAttribute("ID", "Image:0"), pixels));
    }

    private string DescribeAsImageJ()
    {
        var text = new StringBuilder("ImageJ=1.11a\n");
        text.Append(CultureInfo.InvariantCulture, $"images={_header.Channels * _header.Extent.Depth * _header.Frames}\n");
        text.Append(CultureInfo.InvariantCulture, $"channels={_header.Channels}\nslices={_header.Extent.Depth}\n");
        text.Append(CultureInfo.InvariantCulture, $"frames={_header.Frames}\nhyperstack=true\n");
        if (_header.Spacing is { } spacing)
        {
            text.Append(CultureInfo.InvariantCulture, $"spacing={spacing.Z}\n");
        }

        return text.ToString();
    }

    private IOException Failure() => new($"The TIFF could not be written: {_handle.Error}.");
}
