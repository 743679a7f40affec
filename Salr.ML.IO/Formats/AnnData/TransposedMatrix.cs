using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.IO.Formats.AnnData;

/// <summary>
/// A sparse matrix that is stored by columns, so that any few rows lie all over it. Its entries are sorted by row once, into
/// a temporary file.
/// </summary>
internal sealed class TransposedMatrix(SparseArrays sparse) : AnnDataMatrix(sparse.Rows, sparse.Width, sparse.Type)
{
    /// <summary>Enough that the chunk index is seldom searched, and few enough to stop soon when asked.</summary>
    private const int ColumnsAtOnce = 256;

    private static readonly int s_entryBytes = Unsafe.SizeOf<Entry>();

    private long[] _rowEnds = [];
    private ByteSource? _sorted;

    public override void Prepare(Action onStep)
    {
        // A counting sort: each row's start moves up as its entries are placed, until it is the row's end.
        _rowEnds = new long[Rows + 1];
        foreach ((_, int row, _) in Entries(onStep))
        {
            _rowEnds[row + 1]++;
        }

        for (int row = 0; row < Rows; row++)
        {
            _rowEnds[row + 1] += _rowEnds[row];
        }

        FileStream file = CreateFilled((_rowEnds[Rows] + 1) * s_entryBytes);
        _sorted = new ByteSource("a temporary file", file);
        using var map = MemoryMappedFile.CreateFromFile(
            file, null, 0, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
        using MemoryMappedViewAccessor view = map.CreateViewAccessor();
        foreach ((int column, int row, double value) in Entries(onStep))
        {
            var entry = new Entry(value, row, column);
            view.Write(_rowEnds[row]++ * s_entryBytes, ref entry);
        }
    }

    public override void Read(int first, Span<double> values)
    {
        long start = first == 0 ? 0 : _rowEnds[first - 1];
        var entries = new Entry[_rowEnds[first + (values.Length / Width) - 1] - start];
        _sorted!.Read(start * s_entryBytes, MemoryMarshal.AsBytes(entries.AsSpan()));
        values.Clear();
        foreach (Entry entry in entries)
        {
            values[((entry.Row - first) * Width) + entry.Column] += entry.Value;
        }
    }

    public override void Dispose()
    {
        _sorted?.Dispose();
        base.Dispose();
    }

    // A full disk fails a write with an exception, but a store into a mapped hole with a crash.
    private static FileStream CreateFilled(long bytes)
    {
        FileStream file = ByteSource.CreateTemporary();
        var zeros = new byte[Math.Min(bytes, TableFile.BlockBytes)];
        for (long done = 0; done < bytes; done += zeros.Length)
        {
            file.Write(zeros);
        }

        return file;
    }

    private IEnumerable<(int Column, int Row, double Value)> Entries(Action onStep) =>
        Enumerable.Range(0, Width).Chunk(ColumnsAtOnce).SelectMany(columns =>
        {
            onStep();
            return sparse.Entries(columns[0], columns.Length);
        });

    private readonly record struct Entry(double Value, int Row, int Column);
}
