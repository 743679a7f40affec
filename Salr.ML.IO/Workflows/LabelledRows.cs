using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.IO.Workflows;

/// <summary>A table's rows, each followed by what the sheet says of its sample and what a model says of it.</summary>
internal sealed class LabelledRows : IDataView, IThreadSafeView
{
    public const string Cluster = "cluster";
    public const string Confidence = "confidence";
    public const string Leaf = "leaf";
    public const string Population = "population";

    private readonly ModelFeatures _features;
    private readonly RowLabeller _labeller;
    private readonly AddedColumn[] _added;

    /// <param name="features">The rows.</param>
    /// <param name="labeller">The model and the experiment.</param>
    /// <param name="withLeaf">Whether to add each row's leaf.</param>
    /// <param name="warnings">Takes what the caller should know.</param>
    public LabelledRows(ModelFeatures features, RowLabeller labeller, bool withLeaf, WarningList warnings)
    {
        _features = features;
        _labeller = labeller;
        _added = [.. labeller.Experiment.Joined.Select(FromSheet), .. Results(labeller.Model.Tree, withLeaf)];
        Schema = BuildSchema(warnings);
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    private TableView Table => _features.Table;

    public long? GetRowCount() => Table.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        Open(columnsNeeded, 1)[0];

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Open(columnsNeeded, n)];

    /// <inheritdoc cref="TableView.Open"/>
    public Cursor[] Open(IEnumerable<DataViewSchema.Column>? columns, int most, Action<double>? onBlock = null)
    {
        HashSet<int> active = [.. (columns ?? []).Select(column => column.Index)];
        return [.. Table.Open(Table.Schema, most, onBlock).Select(cursor => new Cursor(this, cursor, active))];
    }

    /// <summary>The rows that some finished cursors met.</summary>
    public TableCounts Tally(IEnumerable<Cursor> cursors) => _labeller.Tally(cursors.Select(cursor => cursor.Lane));

    private static AddedColumn FromSheet(SheetColumn column) => column.Numbers is { } numbers
        ? AddedColumn.Of(column.Name, NumberDataViewType.Double, lane => numbers[lane.Stratum])
        : AddedColumn.Of(column.Name, TextDataViewType.Instance, lane => column.Texts[lane.Stratum].AsMemory());

    private static IEnumerable<AddedColumn> Results(SalrTree tree, bool withLeaf)
    {
        yield return AddedColumn.Of(Cluster, NumberDataViewType.Int32, lane => (int)lane.Reading.Label);
        yield return AddedColumn.Of(Confidence, NumberDataViewType.Single, lane => lane.Reading.Confidence);
        if (withLeaf)
        {
            yield return AddedColumn.Of(Leaf, NumberDataViewType.Int32, lane => lane.Reading.Leaf);
        }

        string?[] populations = [null, .. tree.Nodes.Select(node => node.Population)];
        if (populations.Any(name => name is not null))
        {
            yield return AddedColumn.Of(Population, TextDataViewType.Instance, lane => populations[lane.Reading.Leaf].AsMemory());
        }
    }

    /// <summary>
    /// Where two columns have one name, the later keeps it: the results over the sheet's, and those over the table's.
    /// </summary>
    private DataViewSchema BuildSchema(WarningList warnings)
    {
        (string Name, DataViewType Type)[] columns =
        [
            .. Table.Columns.Zip(_features.Replacements, (own, replacement) => (own.Name, replacement?.Type ?? own.Type!)),
            .. _added.Select(column => (column.Name, column.Type)),
        ];
        var taken = new HashSet<string>(columns.Select(column => column.Name), StringComparer.OrdinalIgnoreCase);
        var builder = new DataViewSchema.Builder();
        foreach ((int index, (string name, DataViewType type)) in columns.Index())
        {
            bool isDisplaced = columns.Skip(Math.Max(index + 1, Table.Columns.Length))
                .Any(later => later.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            string shown = isDisplaced ? ColumnNames.Unique(JoinedColumns.Displaced(name), taken) : name;
            if (isDisplaced)
            {
                warnings.Add($"The input already has a column '{name}'. It is kept as '{shown}'.");
            }

            builder.AddColumn(shown, type);
        }

        return builder.ToSchema();
    }

    /// <summary>A column after the table's own, and the maker of its <see cref="ValueGetter{TValue}"/>.</summary>
    private sealed record AddedColumn(string Name, DataViewType Type, Func<RowLabeller.Lane, Delegate> Getter)
    {
        public static AddedColumn Of<T>(string name, DataViewType type, Func<RowLabeller.Lane, T> read) =>
            new(name, type, lane => new ValueGetter<T>((ref value) => value = read(lane)));
    }

    /// <summary>Labels each row as it comes to it, and counts the labels.</summary>
    internal sealed class Cursor : DataViewRowCursor, IWrittenRow
    {
        private readonly LabelledRows _rows;
        private readonly TableCursor _source;
        private readonly HashSet<int> _active;
        private readonly ModelFeatures.Reader _reader;
        private readonly DataViewSchema.Column?[] _replacements;

        public Cursor(LabelledRows rows, TableCursor source, HashSet<int> active)
        {
            _rows = rows;
            _source = source;
            _active = active;
            _replacements = rows._features.Replacements;
            _reader = rows._features.Follow(source);
            Lane = new RowLabeller.Lane(rows._labeller, _reader);
        }

        public RowLabeller.Lane Lane { get; }

        public TableCursor Source => _source;

        /// <summary>Is called once each row has been labelled.</summary>
        public Action? OnRow { get; set; }

        public int FileIndex => _source.FileIndex;

        public override long Position => _source.Position;

        public override long Batch => _source.Batch;

        public override DataViewSchema Schema => _rows.Schema;

        public override bool MoveNext()
        {
            if (!_source.MoveNext())
            {
                return false;
            }

            Lane.Label();
            OnRow?.Invoke();
            return true;
        }

        public bool HasSpelling(int column) => column < _replacements.Length && _replacements[column] is null;

        public ReadOnlySpan<byte> Spelling(int column) => _source.Spelling(column);

        public override bool IsColumnActive(DataViewSchema.Column column) => _active.Contains(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() => _source.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (column.Index >= _replacements.Length)
            {
                return _rows._added[column.Index - _replacements.Length].Getter(Lane) as ValueGetter<TValue>
                    ?? throw new InvalidOperationException(
                        $"The column '{column.Name}' is {column.Type}, not {typeof(TValue).Name}.");
            }

            return _replacements[column.Index] is { } given
                ? _reader.Mapped.GetGetter<TValue>(given)
                : _source.GetGetter<TValue>(_source.Schema[column.Index]);
        }

        protected override void Dispose(bool disposing)
        {
            _reader.Dispose();
            _source.Dispose();
            base.Dispose(disposing);
        }
    }
}
