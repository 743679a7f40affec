using System.Buffers.Binary;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>
/// Checks a file's footer against the limits before the native library reads it. That library recurses into the schema,
/// so a deep enough one would end the process. The footer is a struct in Thrift's compact protocol.
/// </summary>
internal sealed class ParquetFooter
{
    /// <summary>The footer's length and the closing "PAR1".</summary>
    private const int TrailerBytes = 8;

    private const int SchemaField = 2;
    private const int ChildrenField = 5;

    private readonly Stream _stream;

    private ParquetFooter(Stream stream) => _stream = stream;

    private enum Kind
    {
        True = 1,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    public static void Check(ByteSource source)
    {
        byte[] trailer = source.Length > TrailerBytes ? source.Read(source.Length - TrailerBytes, TrailerBytes) : [];
        if (trailer.AsSpan().EndsWith("PARE"u8))
        {
            throw new InvalidDataException("It is encrypted.");
        }

        uint length = trailer.AsSpan().EndsWith("PAR1"u8) ? BinaryPrimitives.ReadUInt32LittleEndian(trailer) : 0;
        if (length == 0 || length > Math.Min(source.Length - TrailerBytes, Limits.ParquetFooterBytes))
        {
            throw new InvalidDataException(
                $"Its footer is missing, or over the limit of {Limits.ParquetFooterBytes >> 20} MB. It may be cut short.");
        }

        using var stream = new BufferedStream(source.From(source.Length - TrailerBytes - length).OpenStream());
        new ParquetFooter(stream).CheckFile();
    }

    private void CheckFile()
    {
        foreach ((long id, Kind kind) in Fields())
        {
            if (id == SchemaField && kind == Kind.List)
            {
                CheckSchema();
                return;
            }

            Skip(kind, depth: 0);
        }
    }

    /// <summary>The schema is a tree, listed depth first with each node's number of children.</summary>
    private void CheckSchema()
    {
        var childrenLeft = new Stack<long>();
        for (long nodes = ListLength(); nodes > 0; nodes--)
        {
            while (childrenLeft.TryPeek(out long left) && left <= 0)
            {
                childrenLeft.Pop();
            }

            if (childrenLeft.TryPop(out long siblings))
            {
                childrenLeft.Push(siblings - 1);
            }

            childrenLeft.Push(ReadChildCount());
            RequireShallow(childrenLeft.Count);
        }
    }

    private long ReadChildCount()
    {
        long children = 0;
        foreach ((long id, Kind kind) in Fields())
        {
            if (id == ChildrenField && kind == Kind.Int32)
            {
                children = Signed();
            }
            else
            {
                Skip(kind, depth: 0);
            }
        }

        return children;
    }

    private static void RequireShallow(int depth)
    {
        if (depth > Limits.Nesting)
        {
            throw new InvalidDataException($"Its schema is nested deeper than the limit of {Limits.Nesting}.");
        }
    }

    private void Skip(Kind kind, int depth)
    {
        RequireShallow(depth);
        switch (kind)
        {
            case Kind.True or Kind.False:
                break;
            case Kind.Byte:
                Next();
                break;
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                Unsigned();
                break;
            case Kind.Binary:
                uint length = (uint)Unsigned();
                _stream.Seek(length, SeekOrigin.Current);
                break;
            case Kind.Struct:
                foreach ((_, Kind field) in Fields())
                {
                    Skip(field, depth + 1);
                }

                break;
            default:
                throw new InvalidDataException("Its schema holds a value of a kind that no schema has.");
        }
    }

    private IEnumerable<(long Id, Kind Kind)> Fields()
    {
        long id = 0;
        for (int header; (header = Next()) != 0;)
        {
            id = header >> 4 == 0 ? Signed() : id + (header >> 4);
            yield return (id, (Kind)(header & 0xF));
        }
    }

    private long ListLength() => Next() >> 4 is < 0xF and int count ? count : (long)Unsigned();

    private long Signed()
    {
        ulong zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private ulong Unsigned()
    {
        ulong value = 0;
        for (int shift = 0, part = 0x80; part >= 0x80; shift += 7)
        {
            part = Next();
            value |= (ulong)(part & 0x7F) << shift;
        }

        return value;
    }

    private int Next() => _stream.ReadByte() is >= 0 and int value
        ? value
        : throw new InvalidDataException("Its footer ends early.");
}
