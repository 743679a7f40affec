namespace Salr.ML.Imaging.Files;

/// <summary>Reads the tags of a TIFF's current page that LibTiff drops because it does not know them.</summary>
internal sealed class RawDirectory
{
    private readonly TiffHandle _handle;
    private readonly Stream _stream;
    private readonly long _offset;
    private readonly bool _isBigEndian;
    private readonly int _wordBytes;

    public RawDirectory(TiffHandle handle, Stream stream, long offset)
    {
        const int BigTiff = 43;
        _handle = handle;
        _stream = stream;
        _offset = offset;
        _isBigEndian = Number(0, 1) == 'M';
        _wordBytes = Number(2, 2) == BigTiff ? 8 : 4;
    }

    /// <summary>The value of a tag that holds one 16-bit number.</summary>
    public int? Short(int tag) => Find(tag) is { } entry ? (int)Number(entry + 4 + _wordBytes, 2) : null;

    /// <summary>The number of fractions in a tag that holds several, and the first of them.</summary>
    public (int Count, double First)? Fractions(int tag)
    {
        if (Find(tag) is not { } entry)
        {
            return null;
        }

        long values = Number(entry + 4 + _wordBytes, _wordBytes);
        return (int.CreateSaturating(Number(entry + 4, _wordBytes)), (double)Number(values, 4) / Number(values + 4, 4));
    }

    private long? Find(int tag)
    {
        int countBytes = _wordBytes == 8 ? 8 : 2;
        for (long entry = Number(_offset, countBytes) - 1; entry >= 0; entry--)
        {
            long position = _offset + countBytes + (entry * (4 + (2 * _wordBytes)));
            if (Number(position, 2) == tag)
            {
                return position;
            }
        }

        return null;
    }

    private long Number(long position, int size)
    {
        var bytes = new byte[size];
        _stream.Position = position;
        if (_handle.Read(_stream, bytes, 0, size) < size)
        {
            throw new EndOfStreamException();
        }

        return (_isBigEndian ? bytes : bytes.Reverse()).Aggregate(0L, (number, part) => (number << 8) | part);
    }
}
