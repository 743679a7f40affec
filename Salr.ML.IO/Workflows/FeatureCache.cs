using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;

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
    private readonly int[] _read;
    private readonly int _width;
    private readonly long[] _missing;
    private readonly double[] _lowest;
    private readonly double[] _highest;
    private long[] _firstRows = [0];
    private long _memoryLeft;
    private FileStream? _spill;
    private long _spilledBytes;

    private FeatureCache(TableView source, int[] features, int? weight, Strata strata, long memoryBytes)
        : base(source.Description)
    {
        _read = weight is null ? features : [.. features, weight.Value];
        List<ColumnInfo> columns = [.. _read.Select(column => source.Columns[column]).Select(column =>
            column with { Type = column.Type!.RawType == typeof(float) ? NumberDataViewType.Single : NumberDataViewType.Double })];
        WeightColumn = weight is null ? null : features.Length;
        if (strata.All.Length > 1)
        {
            StratumColumn = columns.Count;
            columns.Add(new ColumnInfo(ColumnNames.Unique("stratum", [.. columns.Select(own => own.Name)]), NumberDataViewType.Double));
        }

        Columns = columns;
        StrataRows = new long[strata.All.Length];
        _width = Columns.Count;
        _missing = new long[_width];
        _lowest = [.. Columns.Select(_ => double.PositiveInfinity)];
        _highest = [.. Columns.Select(_ => double.NegativeInfinity)];
        _memoryLeft = memoryBytes;
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => _firstRows[^1];

    public override int BlockCount => _pieces.Count;

    /// <summary>The column after the features that holds each row's weight, if rows have one.</summary>
    public int? WeightColumn { get; }

    /// <summary>The last column, which holds the number of each row's stratum, if there are several.</summary>
    public int? StratumColumn { get; }

    /// <summary>The number of rows in each stratum.</summary>
    public long[] StrataRows { get; }

    public TableView View => TableView.Of(this);

    private int PieceValues => Math.Max(1, BlockBytes / sizeof(double) / _width) * _width;

    /// <summary>Reads some columns of <paramref name="source"/>. The weight, if there is one, may not be negative.</summary>
    public static FeatureCache Fill(
        TableView source,
        int[] features,
        int? weight,
        Strata strata,
        Workers workers,
        Action<double> onBlock,
        long memoryBytes = DefaultMemoryBytes)
    {
        var cache = new FeatureCache(source, features, weight, strata, memoryBytes);
        try
        {
            Passes.Run(fraction => source.Open(source.Schema, workers.Threads, fraction), workers, onBlock, cursor =>
                cache.Take(cursor, strata.Follow(cursor)));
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

    public override BlockReader OpenReader() => OpenNumbers();

    public NumberBlock OpenNumbers() => new Reader(this);

    public override void Dispose() => _spill?.Dispose();

    private void Take(TableCursor cursor, Func<int> stratum)
    {
        var values = new double[PieceValues];
        for (bool hasRow = cursor.MoveNext(); hasRow;)
        {
            (long Batch, long Position) order = (cursor.Batch, cursor.Position);
            int count = 0;
            for (; hasRow && cursor.Batch == order.Batch && count < values.Length; hasRow = cursor.MoveNext())
            {
                for (int column = 0; column < _read.Length; column++)
                {
                    values[count++] = cursor.Number(_read[column]);
                }

                if (WeightColumn is not null && values[count - 1] < 0)
                {
                    throw cursor.NotA("a weight of 0 or more", _read[^1]);
                }

                if (StratumColumn is not null)
                {
                    values[count++] = stratum();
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
            StrataRows[StratumColumn is { } stratum ? (int)values[start + stratum] : 0]++;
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

    private sealed class Reader(FeatureCache cache) : NumberBlock(cache._width)
    {
        private double[]? _buffer;

        public override bool Load(int block)
        {
            if (block >= cache._pieces.Count)
            {
                return false;
            }

            Piece piece = cache._pieces[block];
            Rows = piece.Values / Width;
            Values = piece.Memory ?? ReadSpilled(piece);
            return true;
        }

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
