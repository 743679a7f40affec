using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>Presents a table's rows with the names and types that a model was fitted on.</summary>
internal sealed class ModelInput
{
    private readonly TableView _table;

    /// <summary>
    /// For each of the model's input columns, the table's column for each of its slots; -1 where there is none.
    /// </summary>
    private readonly int[][] _bindings;

    private readonly string[][] _names;

    /// <param name="table">The rows.</param>
    /// <param name="schema">What the model takes.</param>
    /// <param name="features">The columns to fill a vector with, in order, if nothing names its slots.</param>
    public ModelInput(TableView table, DataViewSchema schema, IReadOnlyList<string> features)
    {
        _table = table;
        Schema = schema;
        var exact = table.Columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        _names = [.. schema.Select(column => NamesOf(column, features))];
        _bindings = [.. _names.Select(names =>
            names.Select(name => exact.TryGetValue(name, out int column) ? column : FindLoosely(name)).ToArray())];
    }

    public DataViewSchema Schema { get; }

    public bool IsBound(DataViewSchema.Column column) => !_bindings[column.Index].Contains(-1);

    /// <summary>The table's column behind a scalar input, or -1.</summary>
    public int SourceOf(DataViewSchema.Column column) => column.Type is VectorDataViewType ? -1 : _bindings[column.Index][0];

    /// <summary>Refuses a table that lacks any of these inputs, naming all that it lacks.</summary>
    public void Require(IEnumerable<DataViewSchema.Column> needed, WarningList warnings)
    {
        DataViewSchema.Column[] columns = [.. needed];
        foreach (DataViewSchema.Column column in columns.Where(IsByPosition))
        {
            string[] names = _names[column.Index];
            int size = ((VectorDataViewType)column.Type).Size;
            warnings.Add(size == 0 || size == names.Length
                ? $"The model does not name the values of '{column.Name}'. They were taken to be {ColumnNames.List(names)}, "
                + "in that order."
                : throw new InvalidDataException(
                    $"The model takes {size} unnamed values in '{column.Name}', and the table offers {names.Length}. "
                    + "List them in order with --columns."));
        }

        foreach ((int file, int[] sources) in _table.Sources.Index())
        {
            string[] missing = [.. columns
                .SelectMany(column => _names[column.Index].Zip(_bindings[column.Index]))
                .Where(slot => slot.Second < 0 || sources[slot.Second] == TableView.Absent)
                .Select(slot => slot.First)];
            if (missing.Length > 0)
            {
                TableFile lacking = _table.Files[file];
                HashSet<string> known = new(_names.SelectMany(names => names), StringComparer.OrdinalIgnoreCase);
                ColumnInfo[] spare = [.. lacking.Columns.Where(column => !known.Contains(column.Name))];
                throw new InvalidDataException(
                    $"{lacking.Title} lacks columns that the model needs: {ColumnNames.List(missing)}. "
                    + (spare.Length > 0 ? ColumnNames.Suggest(spare, missing[0]) : "It has no other column.")
                    + (spare.Length > 0 ? RenameAdvice(spare, missing[0]) : ""));
            }
        }
    }

    public DataViewRow Present(TableCursor cursor) => new Row(this, cursor);

    private static string RenameAdvice(ColumnInfo[] spare, string missing) =>
        $" If it is there under another name, give {RenamedFile.Option(ColumnNames.Nearest(spare, missing) ?? "OLD", missing)}.";

    private static string[] NumberedSlots(DataViewSchema.Column column) =>
        [.. Enumerable.Range(1, ((VectorDataViewType)column.Type).Size).Select(slot => $"{column.Name}.{slot}")];

    private bool IsByPosition(DataViewSchema.Column column) =>
        column.Type is VectorDataViewType && OutputCells.SlotNames(column).Length == 0 && FindLoosely($"{column.Name}.1") < 0;

    private string[] NamesOf(DataViewSchema.Column column, IReadOnlyList<string> features) =>
        column.Type is not VectorDataViewType ? [column.Name]
        : IsByPosition(column) ? [.. features]
        : OutputCells.SlotNames(column) is [_, ..] slots ? slots
        : NumberedSlots(column);

    // A column that the model knows under its own name cannot stand in for another.
    private int FindLoosely(string name) =>
        ColumnNames.Find(_table.Columns, name) is [int column]
        && (_table.Columns[column].Name == name || Schema.GetColumnOrNull(_table.Columns[column].Name) is null) ? column : -1;

    private sealed class Row(ModelInput input, TableCursor cursor) : DataViewRow
    {
        public override long Position => cursor.Position;

        public override long Batch => cursor.Batch;

        public override DataViewSchema Schema => input.Schema;

        public override ValueGetter<DataViewRowId> GetIdGetter() => cursor.GetIdGetter();

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            int[] sources = input._bindings[column.Index];
            Delegate? getter = column.Type is VectorDataViewType vector
                ? Vector<float>(vector, sources) ?? Vector<double>(vector, sources) ?? Vector<int>(vector, sources)
                ?? Vector<long>(vector, sources)
                : cursor.Getter(sources[0], column.Type.RawType);
            return getter as ValueGetter<TValue>
                ?? throw new InvalidDataException(
                    $"The model takes '{column.Name}' as {column.Type}, which a table cannot supply.");
        }

        private Delegate? Vector<T>(VectorDataViewType type, int[] sources)
        {
            if (type.ItemType.RawType != typeof(T))
            {
                return null;
            }

            ValueGetter<T>[] slots = [.. sources.Select(source => (ValueGetter<T>)cursor.Getter(source, typeof(T))!)];
            return new ValueGetter<VBuffer<T>>((ref vector) =>
            {
                VBufferEditor<T> editor = VBufferEditor.Create(ref vector, slots.Length);
                for (int slot = 0; slot < slots.Length; slot++)
                {
                    slots[slot](ref editor.Values[slot]);
                }

                vector = editor.Commit();
            });
        }
    }
}
