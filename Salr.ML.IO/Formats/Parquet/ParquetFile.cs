using System.Buffers.Binary;
using Parquet;
using Parquet.Schema;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>A Parquet file. A block is a row group, and only the columns that are asked for are decoded.</summary>
internal sealed class ParquetFile : TableFile
{
    /// <summary>The footer's length and the closing "PAR1".</summary>
    private const int TrailerBytes = 8;

    private const int FenceBytes = 1 << 16;

    /// <summary>In Thrift, this ends any number and begins no field.</summary>
    private const byte Fence = 0x0F;

    /// <summary>Far longer than the largest footer allowed takes to parse.</summary>
    private static readonly TimeSpan s_longestOpening = TimeSpan.FromMinutes(1);

    private readonly ByteSource _source;
    private readonly byte[] _ending;
    private readonly long[] _groupRows;
    private readonly int[] _fields;

    public ParquetFile(ByteSource source, WarningList warnings)
        : base(source.Name)
    {
        _source = source;
        _ending = FenceFooter();
        ParquetReader reader = Open();
        DataField[] fields = Run(() => Task.FromResult(reader.Schema.DataFields));
        ParquetRowGroupReader[] groups = Run(() =>
            Task.FromResult(Enumerable.Range(0, reader.RowGroupCount).Select(reader.OpenRowGroupReader).ToArray()));
        _groupRows = [.. groups.Select(group => group.RowCount)];
        if (fields.Length > Limits.Columns || _groupRows.Any(rows => rows is < 0 or > Limits.ParquetGroupRows))
        {
            throw new InvalidDataException(
                $"{Path} is past the limit of {Limits.Columns} columns, or of {Limits.ParquetGroupRows} rows in a row group.");
        }

        if (reader.Metadata?.NumRows != _groupRows.Sum())
        {
            throw new InvalidDataException($"{Path} is damaged: its row groups do not add up to its number of rows.");
        }

        _fields = [.. Enumerable.Range(0, fields.Length).Where(index => ParquetColumn.MakerFor(fields[index]) is not null)];
        if (_fields.Length == 0)
        {
            throw new InvalidDataException($"{Path} has no columns of numbers or text.");
        }

        if (_fields.Length < fields.Length)
        {
            IEnumerable<string> skipped = fields.Where(field => ParquetColumn.MakerFor(field) is null)
                .Select(field => field.Path.FirstPart ?? field.Name);
            warnings.Add(
                $"{Path}: these columns hold lists or other values that a table cannot, and were not read: "
                + $"{ColumnNames.List(skipped.Distinct())}.");
        }

        var taken = new HashSet<string>();
        Columns = Run(() => Task.FromResult(_fields.Select(index => Describe(fields[index], groups, taken)).ToArray()));
    }

    public override IReadOnlyList<ColumnInfo> Columns { get; }

    public override long? RowCount => _groupRows.Sum();

    public override int BlockCount => _groupRows.Length;

    public override BlockReader OpenReader() => new Reader(this, Open());

    public override void Dispose() => _source.Dispose();

    private static ColumnInfo Describe(DataField field, ParquetRowGroupReader[] groups, HashSet<string> taken)
    {
        if (groups.Any(group => group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount))
        {
            throw new InvalidDataException($"Column '{field.Name}' has more or fewer values than there are rows.");
        }

        string name = string.Join('.', field.Path.ToList());
        return new ColumnInfo(
            ColumnNames.Unique(name.Length == 0 ? "index" : name, taken),
            ParquetColumn.TypeOf(field, groups.Select(group => group.GetStatistics(field))));
    }

    // The reader holds nothing but its stream, which holds nothing, so neither needs closing.
    private ParquetReader Open() =>
        Run(
            () =>
                Task.Run(() => ParquetReader.CreateAsync(_source.OpenStream(_source.Length - TrailerBytes, _ending)))
                    .WaitAsync(s_longestOpening));

    /// <summary>
    /// Parquet.Net loops for ever if damage makes it read past the footer. So it is shown a footer that goes on,
    /// in bytes that make it fail instead.
    /// </summary>
    private byte[] FenceFooter()
    {
        byte[] trailer = _source.Length > TrailerBytes ? _source.Read(_source.Length - TrailerBytes, TrailerBytes) : [];
        uint length = trailer.AsSpan().EndsWith("PAR1"u8) ? BinaryPrimitives.ReadUInt32LittleEndian(trailer) : 0;
        if (length == 0 || length > Math.Min(_source.Length - TrailerBytes, Limits.ParquetFooterBytes))
        {
            throw new InvalidDataException(
                $"{Path} cannot be read as Parquet: its footer is missing, "
                + $"damaged or over {Limits.ParquetFooterBytes >> 20} MB. It may be cut short.");
        }

        BinaryPrimitives.WriteUInt32LittleEndian(trailer, length + FenceBytes);
        return [.. Enumerable.Repeat(Fence, FenceBytes), .. trailer];
    }

    /// <summary>
    /// Waits off the caller's synchronization context. The library meets a damaged file with any kind of exception.
    /// </summary>
    private T Run<T>(Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not ObjectDisposedException)
        {
            throw new InvalidDataException(
                $"{Path} cannot be read as Parquet. It may be damaged or cut short. {error.Message}", error);
        }
    }

    private sealed class Reader(ParquetFile file, ParquetReader parquet) : BlockReader
    {
        private readonly DataField[] _allFields = parquet.Schema.DataFields;
        private readonly ParquetColumn?[] _columns = new ParquetColumn?[file._fields.Length];
        private readonly bool[] _isLoaded = new bool[file._fields.Length];
        private readonly Utf8Buffer _scratch = new();
        private int _group;

        public override bool Load(int block)
        {
            _group = block;
            Rows = (int)file._groupRows.ElementAtOrDefault(block);
            Array.Clear(_isLoaded);
            return block < file._groupRows.Length;
        }

        public override bool TryNumber(int row, int column, out double value) =>
            Column(column).TryNumber(row, _scratch, out value);

        public override ReadOnlySpan<byte> Text(int row, int column) => Column(column).Text(row, _scratch);

        public override string Locate(int row) => $"row {file._groupRows.Take(_group).Sum() + row + 1}";

        private ParquetColumn Column(int index) => _isLoaded[index] ? _columns[index]! : Decode(index);

        private ParquetColumn Decode(int index)
        {
            ParquetColumn column = _columns[index] ??= ParquetColumn.MakerFor(_allFields[file._fields[index]])!();
            _isLoaded[index] = file.Run(async () =>
            {
                using ParquetRowGroupReader group = parquet.OpenRowGroupReader(_group);
                await column.LoadAsync(group);
                return true;
            });
            return column;
        }
    }
}
