using ParquetSharp;
using ParquetSharp.Schema;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>A Parquet file. A block is a row group, and only the columns that are asked for are decoded.</summary>
/// <remarks>
/// The decoding is Apache Arrow's. Parquet.Net 6.1, which needs no native code, gives wrong values for run-length booleans
/// and delta-encoded text, and cannot read lists in version 2 pages.
/// </remarks>
internal sealed class ParquetFile : TableFile
{
    private readonly ByteSource _source;
    private readonly List<ParquetField> _fields = [];
    private readonly List<ColumnInfo> _columns = [];

    /// <summary>For each column, its field, and its place in the field's list.</summary>
    private readonly List<(int Field, int Slot)> _places = [];

    private int[] _groupRows = [];

    public ParquetFile(ByteSource source, WarningList warnings)
        : base(source.Name)
    {
        _source = source;
        string[] skipped = Guarded("", () =>
        {
            ParquetFooter.Check(source);
            using ParquetFileReader reader = Open();
            return Describe(reader);
        });
        string unread = ColumnNames.List(skipped);
        if (_columns.Count == 0)
        {
            throw new InvalidDataException(
                $"{Path} has no columns of numbers, text, or lists of numbers of one length. It has: {unread}.");
        }

        if (skipped.Length > 0)
        {
            warnings.Add($"{Path}: these columns were not read, as a table holds only single values "
                + $"and lists of numbers of one length: {unread}.");
        }
    }

    public override IReadOnlyList<ColumnInfo> Columns => _columns;

    public override long? RowCount => RowsBefore(_groupRows.Length);

    public override int BlockCount => _groupRows.Length;

    public override BlockReader OpenReader() => new Reader(this, Guarded("", Open));

    public override void Dispose() => _source.Dispose();

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }

    /// <summary>The one length of a field's lists, or less than 1 if they have none.</summary>
    private static int MeasureLists(ParquetField field, RowGroupReader[] groups)
    {
        int width = 0;
        foreach (RowGroupReader group in groups)
        {
            // A group with the right number of values is checked when it is read.
            using ColumnChunkMetaData chunk = group.MetaData.GetColumnChunkMetaData(field.Index);
            Require(
                chunk.NumValues <= Limits.ParquetGroupValues,
                $"Column '{field.Name}' is past the limit of {Limits.ParquetGroupValues} values in a row group.");
            if (chunk.NumValues == width * group.MetaData.NumRows)
            {
                continue;
            }

            using ColumnReader reader = group.Column(field.Index);
            int own = field.Kind.NewColumn().MeasureLists(reader, field);
            if (own == ParquetColumn.Ragged || (own > 0 && width > 0 && own != width))
            {
                return ParquetColumn.Ragged;
            }

            width = Math.Max(width, own);
        }

        return width;
    }

    private long RowsBefore(int group) => _groupRows.Take(group).Sum(rows => (long)rows);

    private ParquetFileReader Open()
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        return new ParquetFileReader(_source.OpenStream(), properties);
    }

    /// <summary>Finds the row groups and the columns, and returns the names of the fields that are skipped.</summary>
    private string[] Describe(ParquetFileReader reader)
    {
        FileMetaData metadata = reader.FileMetaData;
        RequireFewColumns(metadata.NumColumns);
        RowGroupReader[] groups = [.. Enumerable.Range(0, metadata.NumRowGroups).Select(reader.RowGroup)];
        try
        {
            Require(
                groups.All(group => group.MetaData.NumRows is >= 0 and <= Limits.ParquetGroupRows),
                $"It is past the limit of {Limits.ParquetGroupRows} rows in a row group.");
            _groupRows = [.. groups.Select(group => (int)group.MetaData.NumRows)];
            Require(metadata.NumRows == RowCount, "Its row groups do not add up to its number of rows.");
            var taken = new HashSet<string>();
            return [.. Enumerable.Range(0, metadata.NumColumns)
                .Where(index => !TryAdd(ParquetField.Describe(metadata.Schema.Column(index), index), groups, taken))
                .Select(RootName)
                .Distinct()];
        }
        finally
        {
            Array.ForEach(groups, group => group.Dispose());
        }

        string RootName(int index)
        {
            using ColumnPath path = metadata.Schema.Column(index).Path;
            return path.ToDotVector()[0];
        }
    }

    private bool TryAdd(ParquetField? field, RowGroupReader[] groups, HashSet<string> taken)
    {
        field = field?.ItemLevel is null ? field : field with { Width = MeasureLists(field, groups) };
        if (field is not { Width: > 0 })
        {
            return false;
        }

        RequireFewColumns((long)_columns.Count + field.Width);
        Require(
            _groupRows.All(rows => (long)rows * field.Width <= Limits.ParquetGroupValues),
            $"Column '{field.Name}' is past the limit of {Limits.ParquetGroupValues} values in a row group.");
        foreach ((int slot, ColumnInfo column) in field.Columns(groups).Index())
        {
            _columns.Add(column with { Name = ColumnNames.Unique(column.Name, taken) });
            _places.Add((_fields.Count, slot));
        }

        _fields.Add(field);
        return true;
    }

    private static void RequireFewColumns(long count) =>
        Require(count <= Limits.Columns, $"It is past the limit of {Limits.Columns} columns.");

    /// <summary>The library meets a damaged file with any kind of exception.</summary>
    private T Guarded<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not ObjectDisposedException)
        {
            throw ParquetFaults.IsMissingLibrary(error)
                ? ParquetFaults.MissingLibrary(error)
                : new InvalidDataException($"{Path}{place} cannot be read as Parquet. {ParquetFaults.Explain(error)}", error);
        }
    }

    private sealed class Reader(ParquetFile file, ParquetFileReader parquet) : BlockReader
    {
        private readonly ParquetColumn?[] _columns = new ParquetColumn?[file._fields.Count];
        private readonly bool[] _isLoaded = new bool[file._fields.Count];
        private readonly (int Field, int Slot, int Width)[] _places =
            [.. file._places.Select(place => (place.Field, place.Slot, file._fields[place.Field].Width))];

        private readonly Utf8Buffer _scratch = new();
        private int _group;

        public override bool Load(int block)
        {
            _group = block;
            Rows = file._groupRows.ElementAtOrDefault(block);
            Array.Clear(_isLoaded);
            return block < file._groupRows.Length;
        }

        public override bool TryNumber(int row, int column, out double value)
        {
            (int field, int slot, int width) = _places[column];
            return Column(field).TryNumber((row * width) + slot, _scratch, out value);
        }

        public override bool TryNumbers(int row, ReadOnlySpan<int> columns, Span<double> values, int width)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                (int field, int slot, int slots) = _places[columns[place]];
                if (!Column(field).TryNumbers((row * slots) + slot, slots, _scratch, values[place..], width))
                {
                    return false;
                }
            }

            return true;
        }

        public override ReadOnlySpan<byte> Text(int row, int column)
        {
            (int field, int slot, int width) = _places[column];
            return Column(field).Text((row * width) + slot, _scratch);
        }

        public override string Locate(int row) => $"row {file.RowsBefore(_group) + row + 1}";

        public override void Dispose()
        {
            parquet.Dispose();
            base.Dispose();
        }

        private ParquetColumn Column(int index) => _isLoaded[index] ? _columns[index]! : Decode(index);

        private ParquetColumn Decode(int index)
        {
            ParquetField field = file._fields[index];
            ParquetColumn column = _columns[index] ??= field.Kind.NewColumn();
            _isLoaded[index] = file.Guarded($", row group {_group + 1}, column '{field.Name}',", () =>
            {
                using RowGroupReader group = parquet.RowGroup(_group);
                using ColumnReader reader = group.Column(field.Index);
                column.Load(reader, field, Rows);
                return true;
            });
            return column;
        }
    }
}
