using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>A table's rows, each followed by the cluster and confidence that a model gives it.</summary>
internal sealed class LabelledRows : IDataView, IThreadSafeView
{
    public const string Cluster = "cluster";
    public const string Confidence = "confidence";

    private readonly TableView _table;
    private readonly ModelInput _input;
    private readonly IRowToRowMapper _mapper;
    private readonly DataViewSchema.Column _label;
    private readonly DataViewSchema.Column _confidence;
    private readonly int _clusters;

    /// <summary>For each of the table's columns, the model's version of it, if that is the one to show.</summary>
    private readonly DataViewSchema.Column?[] _replacements;

    /// <param name="table">The rows.</param>
    /// <param name="input">The same rows as the model takes them.</param>
    /// <param name="mapper">The model.</param>
    /// <param name="clusters">Its number of clusters.</param>
    /// <param name="warnings">Takes what the caller should know.</param>
    public LabelledRows(TableView table, ModelInput input, IRowToRowMapper mapper, int clusters, WarningList warnings)
    {
        _table = table;
        _input = input;
        _mapper = mapper;
        _clusters = clusters;
        _label = Output("PredictedLabel", typeof(uint));
        _confidence = Output("Confidence", typeof(float));
        input.Require(mapper.GetDependencies([_label, _confidence]), warnings);
        _replacements = new DataViewSchema.Column?[table.Columns.Length];
        if (table.Files.All(file => file.IsCytometry))
        {
            FindReplacements();
        }

        Schema = BuildSchema(warnings);
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    /// <summary>The channels that are shown as the model's steps leave them, rather than as the file has them.</summary>
    public IEnumerable<string> ReplacedNames =>
        _table.Columns.Where((_, column) => _replacements[column] is not null).Select(column => column.Name);

    public long? GetRowCount() => _table.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        Open(columnsNeeded, 1)[0];

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Open(columnsNeeded, n)];

    /// <inheritdoc cref="TableView.Open"/>
    public Cursor[] Open(IEnumerable<DataViewSchema.Column>? columns, int most, Action<double>? onBlock = null)
    {
        HashSet<int> active = [.. (columns ?? []).Select(column => column.Index)];
        return [.. _table.Open(_table.Schema, most, onBlock).Select(cursor => new Cursor(this, cursor, active))];
    }

    /// <summary>The rows that some finished cursors met, for each file and label.</summary>
    public long[][] Tally(Cursor[] cursors) =>
        [.. _table.Files.Select((_, file) =>
            Enumerable.Range(0, _clusters + 1).Select(label => cursors.Sum(cursor => cursor.Counts[file][label])).ToArray())];

    private DataViewSchema.Column Output(string name, Type type) =>
        _mapper.OutputSchema.GetColumnOrNull(name) is { } column && column.Type.RawType == type
            ? column
            : throw new InvalidDataException($"The model does not give the column {name} as the SALR trainer makes it.");

    private void FindReplacements()
    {
        foreach (DataViewSchema.Column taken in _input.Schema)
        {
            if (_input.SourceOf(taken) is >= 0 and int column
                && _table.Columns[column].Cofactor is not null
                && _mapper.OutputSchema.Count(output => output.Name == taken.Name) > 1
                && _mapper.OutputSchema[taken.Name] is var given && given.Type.RawType == typeof(float)
                && _mapper.GetDependencies([given]).All(_input.IsBound))
            {
                _replacements[column] = given;
            }
        }
    }

    private DataViewSchema BuildSchema(WarningList warnings)
    {
        var builder = new DataViewSchema.Builder();
        var taken = new HashSet<string>(_table.Columns.Select(column => column.Name), StringComparer.OrdinalIgnoreCase);
        foreach ((int index, ColumnInfo column) in _table.Columns.Index())
        {
            string name = column.Name;
            if (name.Equals(Cluster, StringComparison.OrdinalIgnoreCase)
                || name.Equals(Confidence, StringComparison.OrdinalIgnoreCase))
            {
                name = ColumnNames.Unique(JoinedColumns.Displaced(name), taken);
                warnings.Add($"The input already has a column '{column.Name}'. It is kept as '{name}'.");
            }

            builder.AddColumn(name, _replacements[index]?.Type ?? column.Type);
        }

        builder.AddColumn(Cluster, NumberDataViewType.Int32);
        builder.AddColumn(Confidence, NumberDataViewType.Single);
        return builder.ToSchema();
    }

    /// <summary>Labels each row as it comes to it, and counts the labels.</summary>
    internal sealed class Cursor : DataViewRowCursor, IWrittenRow
    {
        private readonly LabelledRows _rows;
        private readonly TableCursor _source;
        private readonly HashSet<int> _active;
        private readonly DataViewRow _mapped;
        private readonly ValueGetter<uint> _getLabel;
        private uint _label;

        public Cursor(LabelledRows rows, TableCursor source, HashSet<int> active)
        {
            _rows = rows;
            _source = source;
            _active = active;
            Counts = [.. rows._table.Files.Select(_ => new long[rows._clusters + 1])];
            _mapped = rows._mapper.GetRow(
                rows._input.Present(source),
                [rows._label, rows._confidence, .. rows._replacements.OfType<DataViewSchema.Column>()]);
            _getLabel = _mapped.GetGetter<uint>(rows._label);
        }

        public long[][] Counts { get; }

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

            _getLabel(ref _label);
            Counts[_source.FileIndex][_label]++;
            return true;
        }

        public bool HasSpelling(int column) => column < _rows._replacements.Length && _rows._replacements[column] is null;

        public ReadOnlySpan<byte> Spelling(int column) => _source.Spelling(column);

        public override bool IsColumnActive(DataViewSchema.Column column) => _active.Contains(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() => _source.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => column.Name switch
        {
            Cluster => new ValueGetter<int>((ref value) => value = (int)_label) as ValueGetter<TValue>
                ?? throw new InvalidOperationException($"The column '{Cluster}' is {column.Type}, not {typeof(TValue).Name}."),
            Confidence => _mapped.GetGetter<TValue>(_rows._confidence),
            _ =>
                _rows._replacements[column.Index] is { } given
                    ? _mapped.GetGetter<TValue>(given)
                    : _source.GetGetter<TValue>(_source.Schema[column.Index]),
        };

        protected override void Dispose(bool disposing)
        {
            _mapped.Dispose();
            _source.Dispose();
            base.Dispose(disposing);
        }
    }
}
