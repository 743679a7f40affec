using System.Runtime.CompilerServices;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>
/// What the HDF5 library reads through. The library follows a file's pointers without looking for loops, so damage could make
/// it run or recurse for ever. It reads at every step, so this is where it can be stopped.
/// </summary>
internal sealed class H5Stream(ByteSource source) : Stream
{
    /// <summary>The library reads its structures a few bytes at a time.</summary>
    private const int BufferBytes = 4096;

    /// <summary>One operation reads each structure a few times, and takes at least a byte a call.</summary>
    private const long SpareCalls = 1 << 20;

    private readonly byte[] _buffer = new byte[BufferBytes];
    private long _bufferStart;
    private int _buffered;
    private long _callsLeft;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => source.Length;

    public override long Position { get; set; }

    public void BeginOperation() => _callsLeft = SpareCalls + Math.Min(4 * source.Length, 64 * SpareCalls);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (--_callsLeft < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InvalidDataException("It is damaged: its structure loops, or is nested without end.");
        }

        if (Position < 0 || buffer.Length > Length - Position)
        {
            throw new InvalidDataException("It points past its own end. It may be cut short.");
        }

        if (buffer.Length >= BufferBytes)
        {
            source.Read(Position, buffer);
        }
        else
        {
            Buffered(buffer.Length).CopyTo(buffer);
        }

        Position += buffer.Length;
        return buffer.Length;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private ReadOnlySpan<byte> Buffered(int count)
    {
        if (Position < _bufferStart || Position + count > _bufferStart + _buffered)
        {
            _bufferStart = Position;
            _buffered = (int)Math.Min(BufferBytes, Length - Position);
            source.Read(_bufferStart, _buffer.AsSpan(0, _buffered));
        }

        return _buffer.AsSpan((int)(Position - _bufferStart), count);
    }
}
