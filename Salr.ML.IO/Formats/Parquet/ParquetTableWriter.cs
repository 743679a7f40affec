using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.ML;
using ParquetSharp;
using ParquetSharp.IO;

namespace Salr.ML.IO.Formats.Parquet;

/// <summary>Writes Parquet, a row group at a time.</summary>
internal sealed class ParquetTableWriter : ICellSink
{
    /// <summary>Larger row groups compress a little better, and take more memory to write and to read.</summary>
    private const int CellsInGroup = 2_000_000;

    private readonly List<string> _names;
    private readonly List<Output> _outputs = [];

    private ParquetTableWriter(DataViewRow row)
    {
        _names = OutputCells.Names(row.Schema);
        foreach (DataViewSchema.Column column in OutputCells.Visible(row.Schema))
        {
            OutputCells.Connect(row, column, this);
        }
    }

    public static void Write(DataViewRowCursor cursor, Stream stream, CancellationToken cancellation)
    {
        try
        {
            new ParquetTableWriter(cursor).WriteGroups(cursor, stream, cancellation);
        }
        catch (Exception error) when (ParquetFaults.IsMissingLibrary(error))
        {
            throw ParquetFaults.MissingLibrary(error);
        }
        catch (ParquetException error)
        {
            throw new IOException($"The Parquet file could not be written. {ParquetFaults.FirstLine(error)}", error);
        }
    }

    public void AddNumber<T>(ValueGetter<T> getter)
        where T : unmanaged, INumberBase<T> =>
        Add(getter, _ => null);

    public void AddBoolean(ValueGetter<bool> getter) => Add(getter, _ => null);

    // Parquet says once for a whole column whether its times are in UTC.
    public void AddDate(ValueGetter<DateTime> getter) => Add(
        (ref DateTime value) =>
        {
            getter(ref value);
            value = value.Kind == DateTimeKind.Local ? value.ToUniversalTime() : value;
        },
        first => LogicalType.Timestamp(isAdjustedToUtc: first.Kind == DateTimeKind.Utc, TimeUnit.Micros));

    public void AddText(ValueGetter<ReadOnlyMemory<char>> getter)
    {
        ReadOnlyMemory<char> text = default;
        Add<string>(Get, _ => null);

        void Get(ref string value)
        {
            getter(ref text);
            value = text.ToString();
        }
    }

    /// <param name="getter">Gives the column's value in the current row.</param>
    /// <param name="describe">Gives its logical type from its first value, or null for the usual one.</param>
    private void Add<T>(ValueGetter<T> getter, Func<T?, LogicalType?> describe)
    {
        var values = new List<T>();
        string name = _names[_outputs.Count];
        _outputs.Add(new Output(() => new Column<T>(name, describe(values.FirstOrDefault())), Take, Flush));

        void Take()
        {
            T value = default!;
            getter(ref value);
            values.Add(value);
        }

        void Flush(RowGroupWriter group)
        {
            using ColumnWriter column = group.NextColumn();
            using LogicalColumnWriter<T> writer = column.LogicalWriter<T>();
            writer.WriteBatch(CollectionsMarshal.AsSpan(values));
            values.Clear();
        }
    }

    private static WriterProperties PropertiesFor(Column[] columns)
    {
        using var builder = new WriterPropertiesBuilder();
        builder.Compression(Compression.Snappy).EnablePageChecksum();

        // Measurements seldom repeat, so a dictionary of them would only cost time.
        foreach (Column column in columns.Where(column => column is Column<float> or Column<double>))
        {
            builder.DisableDictionary(column.Name);
        }

        return builder.Build();
    }

    private void WriteGroups(DataViewRowCursor cursor, Stream stream, CancellationToken cancellation)
    {
        bool hasRows = TakeGroup(cursor);
        Column[] columns = [.. _outputs.Select(output => output.Describe())];
        using WriterProperties properties = PropertiesFor(columns);
        using var output = new ManagedOutputStream(stream, leaveOpen: true);
        using var writer = new ParquetFileWriter(output, columns, properties);
        for (; hasRows; hasRows = TakeGroup(cursor))
        {
            cancellation.ThrowIfCancellationRequested();
            using RowGroupWriter group = writer.AppendRowGroup();
            _outputs.ForEach(column => column.Flush(group));
        }

        writer.Close();
    }

    private bool TakeGroup(DataViewRowCursor cursor)
    {
        int cells = 0;
        for (; cells < CellsInGroup && cursor.MoveNext(); cells += _outputs.Count)
        {
            _outputs.ForEach(output => output.Take());
        }

        return cells > 0;
    }

    private sealed record Output(Func<Column> Describe, Action Take, Action<RowGroupWriter> Flush);
}
