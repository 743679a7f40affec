using System.Buffers.Binary;

namespace Salr.ML.Imaging.Files;

/// <summary>
/// LibTiff.NET cannot open a big-endian BigTIFF, which Bio-Formats writes. This restates such a file's directories in
/// classic form, and serves them as if they followed the file's last byte. The pixels are read where they lie.
/// </summary>
internal sealed class ClassicDirectories
{
    private const int BigEntryBytes = 20;
    private const int LongType = 4;

    private readonly List<byte> _tail = [];
    private readonly byte[] _header = [(byte)'M', (byte)'M', 0, 42, 0, 0, 0, 0];
    private readonly long _fileLength;

    private ClassicDirectories(Stream file)
    {
        _fileLength = file.Length;
        var seen = new HashSet<long>();
        var directories = new List<byte[][]>();
        for (long next = BinaryPrimitives.ReadInt64BigEndian(ReadAt(file, 8, 8)); next != 0 && seen.Add(next);)
        {
            long count = BinaryPrimitives.ReadInt64BigEndian(ReadAt(file, next, 8));
            byte[] body = ReadAt(file, next + 8, checked((count * BigEntryBytes) + 8));
            directories.Add([.. body[..^8].Chunk(BigEntryBytes).Select(entry => Translate(file, entry))]);
            next = BinaryPrimitives.ReadInt64BigEndian(body.AsSpan(^8));
        }

        Narrow(Length).CopyTo(_header, 4);
        foreach (byte[][] entries in directories)
        {
            _tail.AddRange(Narrow(entries.Length)[2..]);
            _tail.AddRange(entries.SelectMany(entry => entry));
            _tail.AddRange(Narrow(entries == directories[^1] ? 0 : Length + 4));
        }
    }

    /// <summary>The length of the file with the new directories.</summary>
    public long Length => _fileLength + _tail.Count;

    public static ClassicDirectories? TranslateIfNeeded(Stream file) =>
        ReadAt(file, 0, 4) is [(byte)'M', (byte)'M', 0, 43] ? new ClassicDirectories(file) : null;

    /// <summary>Reads from the new header or directories, or gives null if the stream's position is in neither.</summary>
    public int? TryRead(Stream file, Span<byte> target)
    {
        long position = file.Position;
        if (position >= _header.Length && position < _fileLength)
        {
            return null;
        }

        IReadOnlyList<byte> source = position < _header.Length ? _header : _tail;
        long start = position < _header.Length ? position : position - _fileLength;
        int count = (int)Math.Clamp(source.Count - start, 0, target.Length);
        for (int i = 0; i < count; i++)
        {
            target[i] = source[(int)start + i];
        }

        file.Position += count;
        return count;
    }

    private static byte[] Narrow(long value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(
            bytes, value is >= 0 and <= uint.MaxValue
                ? (uint)value
                : throw new NotSupportedException("it is a big-endian BigTIFF of over 4 GB"));
        return bytes;
    }

    private static byte[] ReadAt(Stream file, long position, long count)
    {
        if (position < 0 || count < 0 || position > file.Length - count)
        {
            throw new EndOfStreamException();
        }

        var bytes = new byte[count];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }

    private byte[] Translate(Stream file, byte[] entry)
    {
        int type = BinaryPrimitives.ReadUInt16BigEndian(entry.AsSpan(2));
        long count = BinaryPrimitives.ReadInt64BigEndian(entry.AsSpan(4));
        long size = checked(count * type switch
        {
            3 or 8 => 2,
            4 or 9 or 11 or 13 => 4,
            5 or 10 or 12 or 16 or 17 or 18 => 8,
            _ => 1,
        });
        byte[] values = size <= 8
            ? entry[12..(12 + (int)size)]
            : ReadAt(file, BinaryPrimitives.ReadInt64BigEndian(entry.AsSpan(12)), size);
        if (type is 16 or 17 or 18)
        {
            values = [.. values.Chunk(8).SelectMany(wide => Narrow(BinaryPrimitives.ReadInt64BigEndian(wide)))];
            type = LongType;
        }

        byte[] field = values.Length <= 4 ? [.. values, .. new byte[4 - values.Length]] : Narrow(Length);
        if (values.Length > 4)
        {
            _tail.AddRange(values);
        }

        return [entry[0], entry[1], 0, (byte)type, .. Narrow(count), .. field];
    }
}
