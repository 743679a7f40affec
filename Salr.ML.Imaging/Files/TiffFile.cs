using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>A TIFF or BigTIFF, read through LibTiff.</summary>
internal sealed class TiffFile : ImageFile
{
    private readonly FileStream _stream;
    private readonly TiffHandle _handle = new();
    private readonly Tiff _tiff;
    private readonly TiffPage _page;
    private readonly TiffAxes _axes;
    private readonly List<long> _pageOffsets = [];
    private readonly int _channelsPerPage;

    public TiffFile(string path, FileStream stream)
        : base(path)
    {
        _stream = stream;
        _tiff = Guarded(() => _handle.OpenToRead(stream)) ?? throw Unreadable();
        _page = TiffPage.Of(_tiff);
        CheckSize(new Extent(_page.Width, _page.Height), 1, _page.BytesPerSample);
        CheckIsSupported();
        _channelsPerPage = _page.IsColor ? 3 : _page.SamplesPerPixel - CountAlphaSamples();
        string description = ReadDescription();
        (double, double)? pixelSize = ReadPixelSize();
        int otherPages = Guarded(ListPages);
        _axes = TiffAxes.Parse(description, _pageOffsets.Count, _page, pixelSize);
        CheckPagesArePresent();
        var extent = new Extent(_page.Width, _page.Height, _axes.LengthOf('Z'));
        int channels = _axes.LengthOf('C') * _channelsPerPage;
        CheckSize(extent, channels, _page.BytesPerSample);
        Header = new ImageHeader(extent, channels)
        {
            Path = path,
            Frames = _axes.LengthOf('T'),
            IsColor = _page.IsColor && channels == 3,
            ChannelNames = _axes.ChannelNames.Count == channels ? _axes.ChannelNames : [],
            Spacing = _axes.Spacing is { IsUsable: true } ? _axes.Spacing : null,
            Warnings = otherPages == 0
                ? _axes.Warnings
                : [.. _axes.Warnings, $"Pages of another size or type than the first were left out ({otherPages})."],
        };
    }

    public override ImageHeader Header { get; }

    public override MicroscopeImage Read(int frame)
    {
        Extent extent = Header.Extent;
        Samples[] channels = [.. Enumerable.Range(0, Header.Channels).Select(_ => _page.Allocate(extent.Count))];
        for (int slice = 0; slice < extent.Depth; slice++)
        {
            for (int group = 0; group < _axes.LengthOf('C'); group++)
            {
                Samples[] targets = channels[(group * _channelsPerPage)..((group + 1) * _channelsPerPage)];
                ReadPage(_axes.PageOf(group, slice, frame), targets, slice * extent.SliceCount);
            }
        }

        return new MicroscopeImage(Header, channels);
    }

    public override void Dispose()
    {
        _tiff.Dispose();
        _stream.Dispose();
    }

    private void ReadPage(int page, Samples[] targets, int start)
    {
        if (page < 0 || page >= _pageOffsets.Count)
        {
            throw Damaged($"its metadata names page {page + 1} of {_pageOffsets.Count}");
        }

        if (!Guarded(() => _tiff.SetSubDirectory(_pageOffsets[page]) && TiffPixels.TryRead(_tiff, _page, targets, start)))
        {
            throw Unreadable();
        }
    }

    /// <summary>Notes where each page of the first one's form lies, and counts the others, previews aside.</summary>
    private int ListPages()
    {
        int others = 0;
        do
        {
            CheckPixelsArePresent();
            if (TiffPage.Of(_tiff) == _page)
            {
                _pageOffsets.Add(_tiff.CurrentDirOffset());
            }
            else if ((TiffPage.Number(_tiff, TiffTag.SUBFILETYPE) & (int)FileType.REDUCEDIMAGE) == 0)
            {
                others++;
            }
        }
        while (_tiff.ReadDirectory());

        return _handle.ReadPastEnd ? throw Unreadable() : others;
    }

    private void CheckPixelsArePresent()
    {
        long[] offsets = _tiff.GetField(TiffTag.STRIPOFFSETS)?[0].TolongArray() ?? [];
        long[] lengths = _tiff.GetField(TiffTag.STRIPBYTECOUNTS)?[0].TolongArray() ?? [];
        if (offsets.Zip(lengths).Any(block => block.First + block.Second > _stream.Length))
        {
            throw CutShort("it ends before its last pixels");
        }
    }

    private void CheckPagesArePresent()
    {
        if (_axes.SpansFiles)
        {
            throw Unsupported("its planes are spread over several OME-TIFF files");
        }

        if (_axes.PageCount <= _pageOffsets.Count)
        {
            return;
        }

        double bytes = _axes.PageCount * _page.Width * _page.Height * _page.BytesPerSample;
        throw _pageOffsets.Count == 1 && bytes <= _stream.Length
            ? new InvalidDataException(
                $"{Path} is unsupported: it lists only its first page, as ImageJ does past 4 GB. Export it as an OME-TIFF.")
            : CutShort($"its metadata describes {_axes.PageCount} pages, and it holds {_pageOffsets.Count}");
    }

    private void CheckIsSupported()
    {
        var compression = (Compression)TiffPage.Number(_tiff, TiffTag.COMPRESSION, (int)Compression.NONE);
        if (!_tiff.IsCodecConfigured(compression))
        {
            throw Unsupported($"it uses TIFF compression {compression}");
        }

        if (!_page.HasKnownNumbers)
        {
            throw Unsupported($"its samples are {_page.Bits}-bit {_page.Format}");
        }

        bool isPlain =
            _page.Photometric is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB or Photometric.PALETTE;
        if (!isPlain && !(_page.Photometric == Photometric.YCBCR && compression == Compression.JPEG))
        {
            throw Unsupported($"its colour space is {_page.Photometric}");
        }
    }

    private int CountAlphaSamples()
    {
        byte[] kinds = _tiff.GetField(TiffTag.EXTRASAMPLES)?[1].ToByteArray() ?? [];
        return Math.Min(_page.SamplesPerPixel - 1, kinds.Count(kind => kind != (byte)ExtraSample.UNSPECIFIED));
    }

    private string ReadDescription() =>
        Encoding.UTF8.GetString(_tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].GetBytes() ?? []).Trim('\0', ' ', '\n', '\r');

    private (double Y, double X)? ReadPixelSize()
    {
        double x = _tiff.GetField(TiffTag.XRESOLUTION)?[0].ToDouble() ?? 0;
        double y = _tiff.GetField(TiffTag.YRESOLUTION)?[0].ToDouble() ?? x;
        return x > 0 && y > 0 ? (1 / y, 1 / x) : null;
    }

    private InvalidDataException Unreadable() =>
        _handle.ReadPastEnd ? CutShort("it ends before its last page") : Damaged(_handle.Error ?? "its pixels cannot be decoded");

    /// <summary>LibTiff meets some damage with whichever exception the damage happens to cause.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException)
        {
            throw CutShort("it ends before its last page");
        }
        catch (NotSupportedException error)
        {
            throw Unsupported(error.Message);
        }
        catch (Exception error) when (error is SystemException and not (InvalidDataException or UnauthorizedAccessException))
        {
            throw Unreadable();
        }
    }
}
