using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Imaging.Tables;

/// <summary>A data view with one row a nucleus. Each cursor enumerates the rows afresh, so they need not be in memory.</summary>
internal sealed class NucleiTable : IDataView
{
    private readonly List<NucleiColumn> _columns;
    private readonly IEnumerable<NucleusRow> _rows;
    private readonly long _count;

    public NucleiTable(TableLayout layout, IEnumerable<NucleusRow> rows, long count)
    {
        _columns = NucleiColumns.Of(layout);
        _rows = rows;
        _count = count;
        var builder = new DataViewSchema.Builder();
        foreach (NucleiColumn column in _columns)
        {
            builder.AddColumn(column.Name, column.Type, column.Annotations);
        }

        Schema = builder.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _count;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [new Cursor(this)];

    private sealed class Cursor(NucleiTable table) : DataViewRowCursor
    {
        private readonly IEnumerator<NucleusRow> _rows = table._rows.GetEnumerator();
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => table.Schema;

        public override bool MoveNext()
        {
            bool moved = _rows.MoveNext();
            _position = moved ? _position + 1 : -1;
            return moved;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) =>
            id = new DataViewRowId((ulong)_position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            table._columns[column.Index].Read is Func<NucleusRow, TValue> read
                ? (ref TValue value) => value = read(_rows.Current)
                : throw new InvalidOperationException($"The column '{column.Name}' is {column.Type}, not {typeof(TValue).Name}.");

        protected override void Dispose(bool disposing)
        {
            _rows.Dispose();
            base.Dispose(disposing);
        }
    }
}
