using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Rows;

namespace Salr.ML.Pipelines;

/// <summary>The features and weights of an <see cref="IDataView"/>, read through cursor sets.</summary>
internal sealed class DataViewRows : IRowSource
{
    private readonly IDataView _data;
    private readonly FeatureColumns _features;
    private readonly DataViewSchema.Column? _weight;

    public DataViewRows(IDataView data, SalrOptions options)
    {
        _data = data;
        _features = new FeatureColumns(data.Schema, options.InputColumns);
        _weight = options.ExampleWeightColumnName is { } name ? FeatureColumns.Find(data.Schema, name) : null;
        if (_weight?.Type is VectorDataViewType)
        {
            throw new ArgumentException($"The weight column '{_weight.Value.Name}' is a vector. It must hold one number a row.");
        }

        FeatureNames = _features.FeatureNames(data);
    }

    public IReadOnlyList<string> FeatureNames { get; }

    public long? Count => _data.GetRowCount();

    public IRowReader[] Open(int most)
    {
        DataViewSchema.Column[] needed = _weight is { } weight ? [.. _features.Columns, weight] : _features.Columns;
        DataViewRowCursor[] cursors = most == 1 ? [_data.GetRowCursor(needed)] : _data.GetRowCursorSet(needed, most);
        return [.. cursors.Select(cursor => new Reader(cursor, _features, _weight))];
    }

    private sealed class Reader(
        DataViewRowCursor cursor,
        FeatureColumns columns,
        DataViewSchema.Column? weightColumn) : IRowReader
    {
        private readonly FeatureColumns.Reader _features = columns.CreateReader(cursor);
        private readonly NumberReader? _weight = weightColumn is { } column ? NumberReader.For(cursor, column) : null;
        private readonly ValueGetter<DataViewRowId> _id = cursor.GetIdGetter();
        private readonly Func<string> _weightSource = () => $"A row of the column '{weightColumn?.Name}'";
        private bool _ended;

        public bool Read(RowBlock block)
        {
            int row = 0;
            DataViewRowId id = default;
            for (; row < block.Capacity && !_ended && cursor.MoveNext(); row++)
            {
                _features.Read(block.Row(row));
                _id(ref id);
                block.Ids[row] = id.Low ^ (id.High * 0x9E3779B97F4A7C15);
                block.Weights[row] = _weight is null ? 1 : ReadWeight(_weight);
            }

            _ended = row < block.Capacity;
            block.Count = row;
            return row > 0;
        }

        public void Dispose() => cursor.Dispose();

        private double ReadWeight(NumberReader reader)
        {
            double weight = 0;
            reader.Read(new Span<double>(ref weight));
            return RowBlock.CheckWeight(weight, _weightSource);
        }
    }
}
