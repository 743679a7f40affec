using System.IO.Compression;
using System.Text;
using Salr.ML.IO.Formats.AnnData;

namespace Salr.ML.IO.Formats;

/// <summary>
/// The bytes of an input, readable at any offset by any thread. What cannot be read that way (a pipe, a gzipped file, text in
/// another encoding) is first copied to a temporary file, so that it is decoded once however many passes follow.
/// </summary>
internal sealed class ByteSource : IDisposable
{
    public const string StandardInput = "-";

    private readonly FileStream _file;
    private readonly Microsoft.Win32.SafeHandles.SafeFileHandle _handle;
    private readonly long _start;

    /// <summary>Takes over a file, and shows it from some offset on.</summary>
    public ByteSource(string name, FileStream file, long start = 0)
    {
        Name = name;
        _file = file;
        _handle = file.SafeFileHandle;
        _start = start;
        Length = file.Length - start;
    }

    public string Name { get; }

    public long Length { get; }

    // GZipStream takes a file that was cut short for a whole one. This mark, zipped and put after the file, comes out only if
    // it is whole.
    private static ReadOnlySpan<byte> EndMark => "the end of a whole gzip file"u8;

    public static ByteSource Open(string path, CancellationToken cancellation)
    {
        ByteSource source = OpenPlain(path, cancellation);
        if (source.Head(2) is not [0x1F, 0x8B])
        {
            return source;
        }

        using (source)
        {
            return source.Unzip(cancellation);
        }
    }

    /// <summary>A file that only its owner can read, and that goes when it is closed, even by a crash.</summary>
    public static FileStream CreateTemporary()
    {
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    /// <summary>The bytes from an offset on. Disposing of either source closes both.</summary>
    public ByteSource From(long offset) => new(Name, _file, _start + offset);

    /// <summary>The first so many bytes, or all if there are fewer.</summary>
    public byte[] Head(int count) => Read(0, (int)Math.Min(count, Length));

    public byte[] Read(long offset, int count)
    {
        var bytes = new byte[count];
        Read(offset, bytes);
        return bytes;
    }

    public void Read(long offset, Span<byte> bytes)
    {
        for (int done = 0; done < bytes.Length;)
        {
            int count = RandomAccess.Read(_handle, bytes[done..], _start + offset + done);
            done += count > 0 ? count : throw new IOException($"{Name} grew shorter while it was being read.");
        }
    }

    /// <summary>A stream of the bytes with a position of its own.</summary>
    public Stream OpenStream() => new Reader(this, []);

    public ByteSource ToUtf8(Encoding encoding, CancellationToken cancellation)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        try
        {
            using Stream text = Encoding.CreateTranscodingStream(OpenStream(), strict, Encoding.UTF8);
            return new ByteSource(Name, Spool(text, cancellation));
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidDataException(
                $"{Name} is not valid {encoding.WebName} text. It is cut short, or in another encoding.");
        }
    }

    public void Dispose() => _file.Dispose();

    private static ByteSource OpenPlain(string path, CancellationToken cancellation)
    {
        if (path == StandardInput)
        {
            using Stream input = Console.OpenStandardInput();
            return new ByteSource("standard input", Spool(input, cancellation));
        }

        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.", path);
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        if (file.CanSeek)
        {
            return new ByteSource(path, file);
        }

        using (file)
        {
            return new ByteSource(path, Spool(file, cancellation));
        }
    }

    private static FileStream Spool(Stream input, CancellationToken cancellation)
    {
        FileStream copy = CreateTemporary();
        try
        {
            // A read of an idle pipe cannot be cancelled, so the wait is.
            Task.Run(() => input.CopyToAsync(copy, TableFile.BlockBytes, cancellation), cancellation)
                .WaitAsync(cancellation).GetAwaiter().GetResult();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private ByteSource Unzip(CancellationToken cancellation)
    {
        using var mark = new MemoryStream();
        using (var zip = new GZipStream(mark, CompressionLevel.Fastest, leaveOpen: true))
        {
            zip.Write(EndMark);
        }

        FileStream? copy = null;
        try
        {
            using var unzip = new GZipStream(new Reader(this, mark.ToArray()), CompressionMode.Decompress);
            copy = Spool(unzip, cancellation);
            var end = new byte[EndMark.Length];
            copy.Position = Math.Max(0, copy.Length - end.Length);
            copy.ReadAtLeast(end, end.Length, throwOnEndOfStream: false);
            copy.SetLength(EndMark.SequenceEqual(end) ? copy.Length - end.Length : throw new InvalidDataException());
            return new ByteSource(Name, copy);
        }
        catch (InvalidDataException)
        {
            copy?.Dispose();
            throw new InvalidDataException($"{Name} is a gzip file that is damaged or cut short.");
        }
    }

    /// <summary>The bytes of the source, and then some others.</summary>
    private sealed class Reader(ByteSource source, byte[] suffix) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => source.Length + suffix.Length;

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            bool isInSource = Position < source.Length;
            int count = (int)Math.Clamp((isInSource ? source.Length : Length) - Position, 0, buffer.Length);
            if (isInSource)
            {
                source.Read(Position, buffer[..count]);
            }
            else if (count > 0)
            {
                suffix.AsSpan((int)(Position - source.Length), count).CopyTo(buffer);
            }

            Position += count;
            return count;
        }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(Read(buffer.Span));

        public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            Task.FromResult(Read(buffer, offset, count));

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

        public override void Flush()
        {
        }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
