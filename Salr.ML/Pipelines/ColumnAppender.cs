using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>
/// The working part of a transformer that adds columns to each row. ML.NET's own base classes for this are internal.
/// </summary>
internal abstract class ColumnAppender : IRowToRowMapper
{
    private readonly IReadOnlyList<DataViewSchema.Column> _sources;

    /// <param name="input">The schema of the rows to extend.</param>
    /// <param name="sources">The input columns from which the added ones are computed.</param>
    /// <param name="added">The added columns. They hide input columns of the same name.</param>
    protected ColumnAppender(
        DataViewSchema input,
        IReadOnlyList<DataViewSchema.Column> sources,
        IEnumerable<DataViewSchema.DetachedColumn> added)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(input);
        builder.AddColumns(added);
        InputSchema = input;
        OutputSchema = builder.ToSchema();
        _sources = sources;
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    /// <summary>The rows of <paramref name="input"/> with the added columns, computed as they are read.</summary>
    public IDataView AppendTo(IDataView input) => new AppendedView(input, this);

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        HashSet<int> needed = [.. dependingColumns.Select(column => column.Index)];
        if (needed.Any(index => index >= InputSchema.Count))
        {
            needed.UnionWith(_sources.Select(column => column.Index));
        }

        return [.. InputSchema.Where(column => needed.Contains(column.Index))];
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new AppendedRow(input, this, activeColumns);

    /// <summary>
    /// A <see cref="ValueGetter{TValue}"/> for each added column. They serve one cursor, so they may share buffers, and
    /// may keep a result for as long as the row's <see cref="DataViewRow.Position"/> stays the same.
    /// </summary>
    protected abstract Delegate[] CreateGetters(DataViewRow input);

    private sealed class AppendedView(IDataView source, ColumnAppender appender) : IDataView
    {
        public bool CanShuffle => source.CanShuffle;

        public DataViewSchema Schema => appender.OutputSchema;

        public long? GetRowCount() => source.GetRowCount();

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column>? columnsNeeded, Random? rand = null)
        {
            DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
            return Extend(source.GetRowCursor(appender.GetDependencies(active), rand), active);
        }

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column>? columnsNeeded, int n, Random? rand = null)
        {
            DataViewSchema.Column[] active = [.. columnsNeeded ?? []];
            return [.. source.GetRowCursorSet(appender.GetDependencies(active), n, rand)
                .Select(cursor => Extend(cursor, active))];
        }

        private AppendedCursor Extend(DataViewRowCursor cursor, DataViewSchema.Column[] active) =>
            new(cursor, appender.GetRow(cursor, active));
    }

    private sealed class AppendedCursor(DataViewRowCursor source, DataViewRow row) : DataViewRowCursor
    {
        public override long Position => source.Position;

        public override long Batch => source.Batch;

        public override DataViewSchema Schema => row.Schema;

        public override bool MoveNext() => source.MoveNext();

        public override ValueGetter<DataViewRowId> GetIdGetter() => source.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => row.IsColumnActive(column);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => row.GetGetter<TValue>(column);

        protected override void Dispose(bool disposing)
        {
            row.Dispose();
            base.Dispose(disposing);
        }
    }

    private sealed class AppendedRow : DataViewRow
    {
        private readonly DataViewRow _source;
        private readonly HashSet<int> _active;
        private readonly Delegate[] _getters;
        private readonly int _firstAdded;

        public AppendedRow(DataViewRow source, ColumnAppender appender, IEnumerable<DataViewSchema.Column> active)
        {
            _source = source;
            _active = [.. active.Select(column => column.Index)];
            _firstAdded = appender.InputSchema.Count;
            _getters = _active.Any(index => index >= _firstAdded) ? appender.CreateGetters(source) : [];
            Schema = appender.OutputSchema;
        }

        public override long Position => _source.Position;

        public override long Batch => _source.Batch;

        public override DataViewSchema Schema { get; }

        public override ValueGetter<DataViewRowId> GetIdGetter() => _source.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => _active.Contains(column.Index);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (!IsColumnActive(column))
            {
                throw new InvalidOperationException($"The column '{column.Name}' was not asked for when the cursor was opened.");
            }

            if (column.Index < _firstAdded)
            {
                return _source.GetGetter<TValue>(_source.Schema[column.Index]);
            }

            return _getters[column.Index - _firstAdded] as ValueGetter<TValue>
                ?? throw new InvalidOperationException(
                    $"The column '{column.Name}' is {column.Type}, not {typeof(TValue).Name}.");
        }

        protected override void Dispose(bool disposing)
        {
            _source.Dispose();
            base.Dispose(disposing);
        }
    }
}
