using System.Runtime.InteropServices;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// The numbers of some columns, parsed once, for a fit that makes several passes. They are kept in memory up to a limit,
/// and past it in a temporary file.
/// </summary>
internal sealed class FeatureCache : FeatureFile
{
    /// <summary>
    /// Holds most tables whole. Past it the system's file cache serves nearly as fast, and yields when memory is short.
    /// </summary>
    public const long DefaultMemoryBytes = 128 << 20;

    private readonly List<Piece> _pieces = [];
    private readonly Lock _gate = new();
    private long[] _firstRows = [0];
    private long _memoryLeft;
    private FileStream? _spill;
    private long _spilledBytes;

    private FeatureCache(TableView source, int[] features, int? weight, Strata strata, long memoryBytes)
        : base(source, features, weight, strata)
    {
        Profile = FeatureProfile.Empty(strata.All.Length, features.Length);
        _memoryLeft = memoryBytes;
    }

    public override long? RowCount => _firstRows[^1];

    public override int BlockCount => _pieces.Count;

    public FeatureProfile Profile { get; }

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
        cache._firstRows = [0, .. cache._pieces.Select(piece => rows += piece.Values / cache.Width)];
        return cache;
    }

    public override NumberBlock OpenNumbers() => new Reader(this);

    public override void Dispose() => _spill?.Dispose();

    private void Take(TableCursor cursor, Func<int> stratum)
    {
        var values = new double[BlockValues];
        for (bool hasRow = cursor.MoveNext(); hasRow;)
        {
            (long Batch, long Position) order = (cursor.Batch, cursor.Position);
            int count = 0;
            for (; hasRow && cursor.Batch == order.Batch && count < values.Length; hasRow = cursor.MoveNext())
            {
                count += Width * ReadRows(cursor, stratum, values.AsSpan(count));
            }

            Store(order, values.AsSpan(0, count));
        }
    }

    private void Store((long, long) order, ReadOnlySpan<double> values)
    {
        lock (_gate)
        {
            Profile.Add(this, values);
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

    /// <summary>
    /// Some whole rows, in <paramref name="Memory"/> or else at <paramref name="Offset"/> in the temporary file.
    /// </summary>
    private sealed record Piece((long, long) Order, int Values, double[]? Memory, long Offset);

    private sealed class Reader(FeatureCache cache) : NumberBlock(cache.Width)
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
            _buffer ??= new double[cache.BlockValues];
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
