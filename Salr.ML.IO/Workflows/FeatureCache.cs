using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// The numbers of some columns, parsed once, for a fit that makes several passes. They are kept in memory up to a limit,
/// and past it in a temporary file.
/// </summary>
internal sealed class FeatureCache : TableFile
{
    /// <summary>
    /// Holds most tables whole. Past it the system's file cache serves nearly as fast, and yields when memory is short.
    /// </summary>
    public const long DefaultMemoryBytes = 128 << 20;

    private readonly List<Piece> _pieces = [];
    private readonly Lock _gate = new();
    private readonly int _width;
    private readonly long[] _missing;
    private readonly double[] _lowest;
    private readonly double[] _highest;
    private long[] _firstRows = [0];
    private long _memoryLeft;
    private FileStream? _spill;
    private long _spilledBytes;

    private FeatureCache(TableView source, long memoryBytes)
        : base(source.Description)
    {
        Columns = [.. source.Columns.Select(column =>
            column with { Type = column.Type!.RawType == typeof(float) ? NumberDataViewType.Single : NumberDataViewType.Double })];
        _width = Columns.Count;
        _missing = new long[_width];
        _lowest = [.. Columns.Select(_ => double.PositiveInfinity)];
        _highest = [.. Columns.Select(_ => double.NegativeInfinity)];
        _memoryLeft = memoryBytes;
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => _firstRows[^1];

    public override int BlockCount => _pieces.Count;

    public TableView View => new([this], [.. Columns], [[.. Enumerable.Range(0, _width)]]);

    private int PieceValues => Math.Max(1, BlockBytes / sizeof(double) / _width) * _width;

    /// <summary>
    /// Reads every column of <paramref name="source"/>. If <paramref name="endsInWeight"/>, the last may not be negative.
    /// </summary>
    public static FeatureCache Fill(
        TableView source, bool endsInWeight, Workers workers, Action<double> onBlock, long memoryBytes = DefaultMemoryBytes)
    {
        var cache = new FeatureCache(source, memoryBytes);
        try
        {
            Passes.Run(fraction => source.Open(source.Schema, workers.Threads, fraction), workers, onBlock, cursor =>
                cache.Take(cursor, endsInWeight));
        }
        catch
        {
            cache.Dispose();
            throw;
        }

        cache._pieces.Sort((first, second) => first.Order.CompareTo(second.Order));
        long rows = 0;
        cache._firstRows = [0, .. cache._pieces.Select(piece => rows += piece.Values / cache._width)];
        return cache;
    }

    /// <summary>The share of rows in which a column is missing or infinite.</summary>
    public double MissingShare(int column) => _missing[column] / Math.Max(1.0, _firstRows[^1]);

    public bool IsConstant(int column) => _lowest[column] == _highest[column];

    public override BlockReader OpenReader() => new Reader(this);

    public override void Dispose() => _spill?.Dispose();

    private void Take(TableCursor cursor, bool endsInWeight)
    {
        var values = new double[PieceValues];
        for (bool hasRow = cursor.MoveNext(); hasRow;)
        {
            (long Batch, long Position) order = (cursor.Batch, cursor.Position);
            int count = 0;
            for (; hasRow && cursor.Batch == order.Batch && count < values.Length; hasRow = cursor.MoveNext())
            {
                for (int column = 0; column < _width; column++)
                {
                    values[count++] = cursor.Number(column);
                }

                if (endsInWeight && values[count - 1] < 0)
                {
                    throw cursor.NotA("a weight of 0 or more", _width - 1);
                }
            }

            Store(order, values.AsSpan(0, count));
        }
    }

    private void Store((long, long) order, ReadOnlySpan<double> values)
    {
        lock (_gate)
        {
            Profile(values);
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
            if (bytes.Length <= _memoryLeft)
            {
                _memoryLeft -= bytes.Length;
                _pieces.Add(new Piece(order, values.Length, values.ToArray(), 0));
                return;
            }

            _spill ??= ByteSource.CreateTemporary();
            _spill.Write(bytes);
            _pieces.Add(new Piece(order, values.Length, null, _spilledBytes));
            _spilledBytes += bytes.Length;
        }
    }

    private void Profile(ReadOnlySpan<double> values)
    {
        for (int start = 0; start < values.Length; start += _width)
        {
            for (int column = 0; column < _width; column++)
            {
                double value = values[start + column];
                if (!double.IsFinite(value))
                {
                    _missing[column]++;
                }
                else if (value < _lowest[column] || value > _highest[column])
                {
                    _lowest[column] = Math.Min(_lowest[column], value);
                    _highest[column] = Math.Max(_highest[column], value);
                }
            }
        }
    }

    /// <summary>
    /// Some whole rows, in <paramref name="Memory"/> or else at <paramref name="Offset"/> in the temporary file.
    /// </summary>
    private sealed record Piece((long, long) Order, int Values, double[]? Memory, long Offset);

    private sealed class Reader(FeatureCache cache) : BlockReader
    {
        private readonly int _width = cache._width;
        private readonly Utf8Buffer _text = new();
        private double[]? _buffer;
        private double[] _values = [];

        public override bool Load(int block)
        {
            if (block >= cache._pieces.Count)
            {
                return false;
            }

            Piece piece = cache._pieces[block];
            Rows = piece.Values / _width;
            _values = piece.Memory ?? ReadSpilled(piece);
            return true;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            value = _values[(row * _width) + column];
            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, int column) =>
            _text.Clear().Format(_values[(row * _width) + column]).Span;

        public override long FirstId(int block) => cache._firstRows[block];

        private double[] ReadSpilled(Piece piece)
        {
            _buffer ??= new double[cache.PieceValues];
            Span<byte> bytes = MemoryMarshal.AsBytes(_buffer.AsSpan(0, piece.Values));
            lock (cache._gate)
            {
                cache._spill!.Position = piece.Offset;
                cache._spill.ReadExactly(bytes);
            }

            return _buffer;
        }
    }
}
