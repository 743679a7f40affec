using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>The pages of one TIFF or BigTIFF, read through LibTiff, with no regard to what they stand for.</summary>
internal sealed class TiffPages : IDisposable
{
    private readonly FileStream _stream;
    private readonly TiffHandle _handle = new();
    private readonly Tiff _tiff;
    private readonly List<(long Offset, TiffPage Form, bool IsPreview)> _listed = [];
    private readonly long _firstPixel;
    private readonly bool _isOneRawBlock;
    private int _unlisted;

    /// <param name="path">The file's name, for messages.</param>
    /// <param name="stream">The file, which is closed with this object.</param>
    public TiffPages(string path, FileStream stream)
    {
        Errors = new ImageErrors(path);
        _stream = stream;
        _tiff = Guarded(() => _handle.OpenToRead(stream)) ?? throw Unreadable();
        First = Guarded(() => TiffPage.Of(_tiff));
        CheckIsSupported(First);
        Tags = Guarded(ReadTags);
        (long[] offsets, long[] lengths) = TiffBlocks.Places(_tiff);
        _firstPixel = offsets.FirstOrDefault();
        _isOneRawBlock = TiffBlocks.CompressionOf(_tiff) == Compression.NONE && !_tiff.IsTiled()
            && Enumerable.Range(1, Math.Max(0, offsets.Length - 1)).All(i => offsets[i] == offsets[i - 1] + lengths[i - 1]);
        Guarded(ListPages);
    }

    public ImageErrors Errors { get; }

    public TiffPage First { get; }

    /// <summary>What the first page says of the file.</summary>
    public TiffTags Tags { get; }

    public int Count => _listed.Count + _unlisted;

    /// <summary>The numbers of the pages that are not reduced copies of others.</summary>
    public IEnumerable<int> FullSize => Enumerable.Range(0, Count).Where(page => page == 0 || !Entry(page).IsPreview);

    private RawDirectory Directory => new(_handle, _stream, _tiff.CurrentDirOffset());

    public TiffPage FormOf(int page) =>
        page >= 0 && page < Count ? Entry(page).Form : throw Errors.CutShort($"its metadata names page {page + 1} of {Count}");

    /// <summary>
    /// MetaMorph, and ImageJ past 4 GB, list only the first page and put the others' pixels straight after its own.
    /// This takes such pages on, if the file is so made and long enough.
    /// </summary>
    public void ExpectPages(double count)
    {
        if (_listed.Count == 1 && _isOneRawBlock && count > 1 && _firstPixel + (count * First.StoredBytes) <= _stream.Length)
        {
            _unlisted = int.CreateSaturating(count) - 1;
        }
    }

    /// <summary>Copies each sample of a page that has a target.</summary>
    public void Read(int page, SampleTarget?[] targets)
    {
        TiffPage form = FormOf(page);
        long shift = page < _listed.Count ? 0 : page * First.StoredBytes;
        if (!Guarded(() => _tiff.SetSubDirectory(Entry(page).Offset)))
        {
            throw Unreadable();
        }

        CheckIsSupported(form);
        TiffBlocks Blocks() => new(_tiff, form, _stream) { Shift = shift, Predictor = ReadPredictor() };
        if (!Guarded(() => TiffPixels.TryRead(Blocks(), form, targets)))
        {
            throw Unreadable();
        }
    }

    public void Dispose()
    {
        _tiff.Dispose();
        _stream.Dispose();
    }

    private (long Offset, TiffPage Form, bool IsPreview) Entry(int page) => _listed[page < _listed.Count ? page : 0];

    private int ListPages()
    {
        do
        {
            (long[] offsets, long[] lengths) = TiffBlocks.Places(_tiff);
            long length = _stream.Length;
            if (offsets.Zip(lengths).Any(block => block.First + block.Second > length))
            {
                throw Errors.CutShort("it ends before its last pixels");
            }

            bool isPreview = (TiffPage.Number(_tiff, TiffTag.SUBFILETYPE) & (int)FileType.REDUCEDIMAGE) != 0;
            _listed.Add((_tiff.CurrentDirOffset(), TiffPage.Of(_tiff), isPreview));
        }
        while (_tiff.ReadDirectory());

        return _handle.ReadPastEnd ? throw Unreadable() : _listed.Count;
    }

    private void CheckIsSupported(TiffPage page)
    {
        Errors.CheckSize(new Extent(page.Width, page.Height), 1, page.BytesPerSample);
        Compression compression = TiffBlocks.CompressionOf(_tiff);
        if (compression != TiffBlocks.Zstandard && !_tiff.IsCodecConfigured(compression))
        {
            throw Errors.Unsupported($"it uses TIFF compression {compression}");
        }

        if (!page.HasKnownNumbers)
        {
            throw Errors.Unsupported($"its samples are {page.Bits}-bit {page.Format}");
        }

        bool isPlain =
            page.Photometric is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB or Photometric.PALETTE;
        if (!isPlain && !(page.Photometric == Photometric.YCBCR && compression == Compression.JPEG))
        {
            throw Errors.Unsupported($"its colour space is {page.Photometric}");
        }
    }

    private Predictor ReadPredictor() => TiffBlocks.CompressionOf(_tiff) switch
    {
        Compression.NONE => Predictor.NONE,
        TiffBlocks.Zstandard => (Predictor?)Directory.Short((int)TiffTag.PREDICTOR) ?? Predictor.NONE,
        _ => (Predictor)TiffPage.Number(_tiff, TiffTag.PREDICTOR, (int)Predictor.NONE),
    };

    private TiffTags ReadTags()
    {
        const int MetaMorphPlanes = 33629;
        double x = _tiff.GetField(TiffTag.XRESOLUTION)?[0].ToDouble() ?? 0;
        double y = _tiff.GetField(TiffTag.YRESOLUTION)?[0].ToDouble() ?? x;
        byte[] description = _tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].GetBytes() ?? [];
        return new TiffTags(Encoding.UTF8.GetString(description).Trim('\0', ' ', '\n', '\r'))
        {
            Pixel = x > 0 && y > 0 ? new PixelSize(1 / x, 1 / y) : null,
            Unit = (ResUnit)TiffPage.Number(_tiff, TiffTag.RESOLUTIONUNIT, (int)ResUnit.NONE) switch
            {
                ResUnit.CENTIMETER => "cm",
                ResUnit.INCH => "inch",
                _ => null,
            },
            MetaMorphStack = Directory.Fractions(MetaMorphPlanes),
        };
    }

    private InvalidDataException Unreadable() => _handle.ReadPastEnd
        ? Errors.CutShort("it ends before its last page")
        : Errors.Damaged(_handle.Error ?? "its pixels cannot be decoded");

    /// <summary>LibTiff meets some damage with whichever exception the damage happens to cause.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException)
        {
            throw Errors.CutShort("it ends before its last page");
        }
        catch (NotSupportedException error)
        {
            throw Errors.Unsupported(error.Message);
        }
        catch (Exception error) when (error is SystemException and not (InvalidDataException or UnauthorizedAccessException))
        {
            throw Unreadable();
        }
    }
}

/// <summary>The tags of a TIFF's first page that describe the whole file.</summary>
internal sealed record TiffTags(string Description)
{
    /// <summary>A pixel's size by the resolution tags, in <see cref="Unit"/> or in a unit that the description names.</summary>
    public PixelSize? Pixel { get; init; }

    public string? Unit { get; init; }

    /// <summary>The number of planes of a MetaMorph stack, and the distance between them.</summary>
    public (int Planes, double Step)? MetaMorphStack { get; init; }
}
