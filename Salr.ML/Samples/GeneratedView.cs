using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Samples;

/// <summary>Rows that are made or fetched by their number, as a data view with the columns Features and Label.</summary>
/// <param name="names">The features' names.</param>
/// <param name="count">The number of rows.</param>
/// <param name="fill">Writes the row with a given number, and returns its class.</param>
internal sealed class GeneratedView(string[] names, long count, Func<long, float[], int> fill) : IDataView
{
    private const int RowsPerBatch = 4096;

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; } = CreateSchema(names);

    public long? GetRowCount() => count;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        GetRowCursorSet(columnsNeeded, 1)[0];

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Enumerable.Range(0, Math.Max(1, n))
            .Select(index => new Cursor(Schema, new float[names.Length], count, fill, index, Math.Max(1, n)))];

    private static DataViewSchema CreateSchema(string[] names)
    {
        var slots = new VBuffer<ReadOnlyMemory<char>>(names.Length, Array.ConvertAll(names, name => name.AsMemory()));
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            "SlotNames",
            new VectorDataViewType(TextDataViewType.Instance, names.Length),
            (ref VBuffer<ReadOnlyMemory<char>> value) => slots.CopyTo(ref value));
        var builder = new DataViewSchema.Builder();
        builder.AddColumn(
            "Features",
            new VectorDataViewType(NumberDataViewType.Single, names.Length),
            annotations.ToAnnotations());
        builder.AddColumn("Label", NumberDataViewType.Single);
        return builder.ToSchema();
    }

    /// <summary>Takes every <paramref name="cursors"/>th batch of rows, from batch <paramref name="index"/> on.</summary>
    private sealed class Cursor(
        DataViewSchema schema,
        float[] values,
        long count,
        Func<long, float[], int> fill,
        int index,
        int cursors)
        : DataViewRowCursor
    {
        private long _position = -1;
        private long _row = ((long)index * RowsPerBatch) - 1;
        private int _label;

        public override long Position => _position;

        public override long Batch => _row / RowsPerBatch;

        public override DataViewSchema Schema => schema;

        public override bool MoveNext()
        {
            _row += _position >= 0 && (_row + 1) % RowsPerBatch == 0 ? ((cursors - 1L) * RowsPerBatch) + 1 : 1;
            if (_row >= count)
            {
                return false;
            }

            _position++;
            _label = fill(_row, values);
            return true;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new DataViewRowId((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            Delegate getter = column.Index == 0
                ? new ValueGetter<VBuffer<float>>(GetFeatures)
                : new ValueGetter<float>((ref value) => value = _label);
            return getter as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"The column '{column.Name}' is {column.Type}, not {typeof(TValue).Name}.");
        }

        private void GetFeatures(ref VBuffer<float> features)
        {
            var editor = VBufferEditor.Create(ref features, values.Length);
            values.CopyTo(editor.Values);
            features = editor.Commit();
        }
    }
}
