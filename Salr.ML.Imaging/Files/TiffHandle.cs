using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace Salr.ML.Imaging.Files;

/// <summary>Opens LibTiff on a stream, and keeps its complaints about that stream off the console.</summary>
internal sealed class TiffHandle : TiffStream
{
    private ClassicDirectories? _translation;

    static TiffHandle()
    {
        var handler = new Handler();
        handler.Previous = Tiff.SetErrorHandler(handler);
    }

    /// <summary>LibTiff's first error, if it has had one.</summary>
    public string? Error { get; private set; }

    /// <summary>Whether LibTiff has asked for bytes past the end of the file.</summary>
    public bool ReadPastEnd { get; private set; }

    public Tiff? OpenToWrite(Stream stream) => Tiff.ClientOpen("image", "w", stream, this);

    public Tiff? OpenToRead(Stream stream)
    {
        _translation = ClassicDirectories.TranslateIfNeeded(stream);
        stream.Position = 0;
        return Tiff.ClientOpen("image", "r", stream, this);
    }

    public override long Size(object clientData) => _translation?.Length ?? base.Size(clientData);

    public override int Read(object clientData, byte[] buffer, int offset, int count)
    {
        var stream = (Stream)clientData;
        Span<byte> target = buffer.AsSpan(offset, count);
        int read = _translation?.TryRead(stream, target) ?? stream.ReadAtLeast(target, count, throwOnEndOfStream: false);
        ReadPastEnd |= read < count;
        return read;
    }

    /// <summary>Leaves the stream to its owner.</summary>
    public override void Close(object clientData)
    {
    }

    /// <summary>LibTiff has one handler a process, so messages about other code's files are passed on.</summary>
    private sealed class Handler : TiffErrorHandler
    {
        public TiffErrorHandler? Previous { get; set; }

        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (tif?.GetStream() is TiffHandle handle)
            {
                handle.Error ??= string.Format(CultureInfo.InvariantCulture, format, args);
            }
            else if (tif is not null)
            {
                Previous?.ErrorHandler(tif, method, format, args);
            }
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (tif is not null && tif.GetStream() is not TiffHandle)
            {
                Previous?.WarningHandler(tif, method, format, args);
            }
        }
    }
}
