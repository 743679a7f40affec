using System.Runtime.InteropServices;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>A list that keeps all but its last few values in a temporary file, which it may share with others.</summary>
internal sealed class Spool<T>(FileStream file)
    where T : unmanaged
{
    private const int PieceValues = 1 << 14;

    private readonly List<long> _offsets = [];
    private readonly List<T> _last = [];

    public long Count => ((long)_offsets.Count * PieceValues) + _last.Count;

    public void Add(T value)
    {
        _last.Add(value);
        if (_last.Count == PieceValues)
        {
            _offsets.Add(file.Seek(0, SeekOrigin.End));
            file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_last)));
            _last.Clear();
        }
    }

    /// <summary>The values in order, some thousands at a time.</summary>
    public IEnumerable<T[]> Pieces()
    {
        foreach (long offset in _offsets)
        {
            var piece = new T[PieceValues];
            file.Position = offset;
            file.ReadExactly(MemoryMarshal.AsBytes(piece.AsSpan()));
            yield return piece;
        }

        if (_last.Count > 0)
        {
            yield return [.. _last];
        }
    }
}
