using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.IO.Formats;

/// <summary>
/// Takes the cells of a row, one output column at a time. Its getters must be called in order, each once a row.
/// </summary>
internal interface ICellSink
{
    void AddNumber<T>(ValueGetter<T> getter)
        where T : unmanaged, INumberBase<T>;

    void AddBoolean(ValueGetter<bool> getter);

    void AddDate(ValueGetter<DateTime> getter);

    void AddText(ValueGetter<ReadOnlyMemory<char>> getter);
}

/// <summary>Flattens the columns of any data view into the scalar cells that a file holds.</summary>
internal static class OutputCells
{
    public static DataViewSchema.Column[] Visible(DataViewSchema schema) => [.. schema.Where(column => !column.IsHidden)];

    /// <summary>A name for each cell of a row. A vector's slot goes by its own name where that is free.</summary>
    public static List<string> Names(DataViewSchema schema)
    {
        DataViewSchema.Column[] columns = Visible(schema);
        var taken = new HashSet<string>(columns.Select(column => column.Name), StringComparer.OrdinalIgnoreCase);
        var names = new List<string>();
        foreach (DataViewSchema.Column column in columns)
        {
            if (column.Type is not VectorDataViewType vector)
            {
                names.Add(column.Name);
                continue;
            }

            if (!vector.IsKnownSize)
            {
                throw Unwritable(column);
            }

            string[] slots = SlotNames(column);
            bool areFree = slots.Length > 0 && slots.Distinct().Count() == slots.Length && !slots.Any(taken.Contains);
            for (int slot = 0; slot < vector.Size; slot++)
            {
                string name = slots.Length == 0 ? $"{column.Name}.{slot + 1}" : $"{column.Name}.{slots[slot]}";
                names.Add(ColumnNames.Unique(areFree ? slots[slot] : name, taken));
            }
        }

        return names;
    }

    /// <summary>The names of a vector's slots, or none if any lacks one.</summary>
    public static string[] SlotNames(DataViewSchema.Column column)
    {
        if (!column.HasSlotNames())
        {
            return [];
        }

        VBuffer<ReadOnlyMemory<char>> slots = default;
        column.GetSlotNames(ref slots);
        string[] names = [.. slots.DenseValues().Select(slot => slot.ToString())];
        return names.Contains("") ? [] : names;
    }

    public static void Connect(DataViewRow row, DataViewSchema.Column column, ICellSink sink)
    {
        Type item = (column.Type is VectorDataViewType vector ? vector.ItemType : column.Type).RawType;
        bool isConnected =
            Try<float>(sink.AddNumber) || Try<double>(sink.AddNumber) || Try<ReadOnlyMemory<char>>(sink.AddText)
            || Try<sbyte>(sink.AddNumber) || Try<short>(sink.AddNumber) || Try<int>(sink.AddNumber) || Try<long>(sink.AddNumber)
            || Try<byte>(sink.AddNumber) || Try<ushort>(sink.AddNumber) || Try<uint>(sink.AddNumber) || Try<ulong>(sink.AddNumber)
            || Try<bool>(sink.AddBoolean) || Try<DateTime>(sink.AddDate)
            || Try<DateTimeOffset>(getter => sink.AddText(AsText(getter, "O")))
            || Try<TimeSpan>(getter => sink.AddText(AsText(getter, "c")));
        if (!isConnected)
        {
            throw Unwritable(column);
        }

        bool Try<T>(Action<ValueGetter<T>> add)
        {
            if (item == typeof(T))
            {
                Array.ForEach(Getters<T>(row, column), add);
            }

            return item == typeof(T);
        }
    }

    private static ValueGetter<T>[] Getters<T>(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType type)
        {
            return [row.GetGetter<T>(column)];
        }

        ValueGetter<VBuffer<T>> getVector = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        var dense = new T[type.Size];
        ValueGetter<T>[] getters = [.. Enumerable.Range(0, type.Size).Select(Slot)];
        getters[0] = (ref T value) =>
        {
            getVector(ref vector);
            if (vector.Length != dense.Length)
            {
                throw new InvalidDataException(
                    $"Column '{column.Name}' has a row of {vector.Length} values, not {dense.Length}.");
            }

            vector.CopyTo(dense);
            value = dense[0];
        };
        return getters;

        ValueGetter<T> Slot(int slot) => (ref T value) => value = dense[slot];
    }

    private static ValueGetter<ReadOnlyMemory<char>> AsText<T>(ValueGetter<T> getter, string format)
        where T : struct, IFormattable =>
        (ref ReadOnlyMemory<char> text) =>
        {
            T value = default;
            getter(ref value);
            text = value.ToString(format, System.Globalization.CultureInfo.InvariantCulture).AsMemory();
        };

    private static ArgumentException Unwritable(DataViewSchema.Column column) =>
        new($"Column '{column.Name}' is of type {column.Type}, which a table cannot hold. Drop it first, with DropColumns.");
}
