using Microsoft.ML;
using Parquet;
using Parquet.Schema;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>Writes Parquet, a row group at a time.</summary>
internal sealed class ParquetTableWriter : ICellSink
{
    /// <summary>Larger row groups compress a little better, and take more memory to write and to read.</summary>
    private const int CellsInGroup = 2_000_000;

    private readonly List<string> _names;
    private readonly List<Column> _columns = [];

    private ParquetTableWriter(DataViewRow row)
    {
        _names = OutputCells.Names(row.Schema);
        foreach (DataViewSchema.Column column in OutputCells.Visible(row.Schema))
        {
            OutputCells.Connect(row, column, this);
        }
    }

    private string NextName => _names[_columns.Count];

    // On the thread pool, so that waiting cannot deadlock a caller's synchronization context.
    public static void Write(DataViewRowCursor cursor, Stream stream, CancellationToken cancellation) =>
        Task.Run(() => new ParquetTableWriter(cursor).WriteAsync(cursor, stream, cancellation), cancellation).GetAwaiter()
            .GetResult();

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : struct, IUtf8SpanFormattable =>
        AddValues(getter, (name, _) => new DataField<T>(name));

    public void AddBoolean(ValueGetter<bool> getter) => AddValues(getter, (name, _) => new DataField<bool>(name));

    // Parquet says once for a whole column whether its times are in UTC.
    public void AddDate(ValueGetter<DateTime> getter) =>
        AddValues(getter, (name, first) =>
            new DateTimeDataField(
                name, DateTimeFormat.Timestamp, first.Kind != DateTimeKind.Unspecified, DateTimeTimeUnit.Micros));

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter)
    {
        var field = new DataField<string>(NextName);
        var values = new List<string>();
        ReadOnlyMemory<char> value = default;
        _columns.Add(new Column(new(field), Take, group => group.WriteAsync(field, values), values.Clear));

        void Take()
        {
            getter(ref value);
            values.Add(value.ToString());
        }
    }

    private void AddValues<T>(ValueGetter<T> getter, Func<string, T, DataField> describe)
        where T : struct
    {
        var values = new List<T>();
        string name = NextName;
        var field = new Lazy<DataField>(() => describe(name, values.FirstOrDefault()));
        _columns.Add(new Column(field, Take, group =>
            group.WriteAsync(field.Value, new ReadOnlyMemory<T>([.. values])), values.Clear));

        void Take()
        {
            T value = default;
            getter(ref value);
            values.Add(value);
        }
    }

    private async Task WriteAsync(DataViewRowCursor cursor, Stream stream, CancellationToken cancellation)
    {
        bool hasRows = TakeGroup(cursor);
        var schema = new ParquetSchema(_columns.Select(column => column.Field.Value));
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream, cancellationToken: cancellation);
        for (; hasRows; hasRows = TakeGroup(cursor))
        {
            cancellation.ThrowIfCancellationRequested();
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach (Column column in _columns)
            {
                await column.Write(group);
                column.Clear();
            }
        }
    }

    private bool TakeGroup(DataViewRowCursor cursor)
    {
        int cells = 0;
        for (; cells < CellsInGroup && cursor.MoveNext(); cells += _columns.Count)
        {
            _columns.ForEach(column => column.Take());
        }

        return cells > 0;
    }

    private sealed record Column(Lazy<DataField> Field, Action Take, Func<ParquetRowGroupWriter, Task> Write, Action Clear);
}
