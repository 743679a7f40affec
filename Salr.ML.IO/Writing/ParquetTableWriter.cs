using Microsoft.ML;
using Parquet;
using Parquet.Schema;

namespace Salr.ML.IO;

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
        Task.Run(() => new ParquetTableWriter(cursor).WriteAsync(cursor, stream, cancellation), cancellation).GetAwaiter().GetResult();

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : struct, IUtf8SpanFormattable =>
        AddValues(new DataField<T>(NextName), getter);

    public void AddBoolean(ValueGetter<bool> getter) => AddValues(new DataField<bool>(NextName), getter);

    public void AddDate(ValueGetter<DateTime> getter) =>
        AddValues(new DateTimeDataField(NextName, DateTimeFormat.DateAndTimeMicros), getter);

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter)
    {
        var field = new DataField<string>(NextName);
        var values = new List<string>();
        ReadOnlyMemory<char> value = default;
        _columns.Add(new Column(field, Take, group => group.WriteAsync(field, values), values.Clear));

        void Take()
        {
            getter(ref value);
            values.Add(value.ToString());
        }
    }

    private void AddValues<T>(DataField field, ValueGetter<T> getter)
        where T : struct
    {
        var values = new List<T>();
        _columns.Add(new Column(field, Take, group => group.WriteAsync(field, new ReadOnlyMemory<T>([.. values])), values.Clear));

        void Take()
        {
            T value = default;
            getter(ref value);
            values.Add(value);
        }
    }

    private async Task WriteAsync(DataViewRowCursor cursor, Stream stream, CancellationToken cancellation)
    {
        var schema = new ParquetSchema(_columns.Select(column => column.Field));
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream, cancellationToken: cancellation);
        for (bool hasRow = cursor.MoveNext(); hasRow;)
        {
            for (int cells = 0; hasRow && cells < CellsInGroup; cells += _columns.Count)
            {
                _columns.ForEach(column => column.Take());
                hasRow = cursor.MoveNext();
            }

            cancellation.ThrowIfCancellationRequested();
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach (Column column in _columns)
            {
                await column.Write(group);
                column.Clear();
            }
        }
    }

    private sealed record Column(DataField Field, Action Take, Func<ParquetRowGroupWriter, Task> Write, Action Clear);
}
