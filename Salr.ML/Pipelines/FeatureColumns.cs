using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>The numeric columns of a schema that together are a row's features.</summary>
internal sealed class FeatureColumns(DataViewSchema schema, IEnumerable<string> names)
{
    public DataViewSchema.Column[] Columns { get; } = [.. names.Select(name => Find(schema, name))];

    /// <summary>The number of features, unless a column is a vector of unknown length.</summary>
    public int? Count => Columns.Any(column => SizeOf(column) == 0) ? null : Columns.Sum(SizeOf);

    public string Description =>
        string.Join(", ", Columns.Take(5).Select(column => $"'{column.Name}'")) + (Columns.Length > 5 ? ", ..." : "");

    public static DataViewSchema.Column Find(DataViewSchema schema, string name)
    {
        DataViewSchema.Column column = schema.GetColumnOrNull(name)
            ?? throw Missing(name, schema.Where(other => !other.IsHidden).Select(other => other.Name));
        CheckType(name, column.Type is VectorDataViewType vector ? vector.ItemType : column.Type);
        return column;
    }

    public static ArgumentException Missing(string name, IEnumerable<string> present) => new(
        $"There is no column '{name}'. The columns are: {string.Join(", ", present.Take(30))}. "
        + "Name the features' column, or several with FeatureColumnNames.");

    public static void CheckType(string name, DataViewType itemType)
    {
        if (!NumberReader.CanRead(itemType))
        {
            throw new ArgumentException($"The column '{name}' holds {itemType}, not numbers. Convert it, or leave it out.");
        }
    }

    /// <summary>A name for each feature. The first row gives the length of a vector whose type does not.</summary>
    public string[] FeatureNames(IDataView data) => [.. Columns.SelectMany(column => NamesOf(column, data))];

    public Reader CreateReader(DataViewRow row) => new(this, Array.ConvertAll(Columns, column => NumberReader.For(row, column)));

    private static int SizeOf(DataViewSchema.Column column) => column.Type is VectorDataViewType vector ? vector.Size : 1;

    private static IEnumerable<string> NamesOf(DataViewSchema.Column column, IDataView data)
    {
        if (column.Type is not VectorDataViewType)
        {
            return [column.Name];
        }

        VBuffer<ReadOnlyMemory<char>> slots = default;
        if (column.HasSlotNames())
        {
            column.GetSlotNames(ref slots);
        }

        return Enumerable.Range(0, SizeOf(column) > 0 ? SizeOf(column) : FirstLength(column, data)).Select(slot =>
            slot < slots.Length && slots.GetItemOrDefault(slot) is { IsEmpty: false } name
                ? name.ToString()
                : $"{column.Name}[{slot}]");
    }

    private static int FirstLength(DataViewSchema.Column column, IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        var reader = NumberReader.For(cursor, column);
        return cursor.MoveNext() ? reader.Read([]) : 0;
    }

    /// <summary>Reads the features of one cursor's current row.</summary>
    internal sealed class Reader(FeatureColumns columns, NumberReader[] readers)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Read(Span<double> values)
        {
            int count = 0;
            foreach (NumberReader reader in readers)
            {
                count += reader.Read(values[Math.Min(count, values.Length)..]);
            }

            if (count != values.Length)
            {
                throw WrongLength(columns.Description, count, values.Length);
            }
        }
    }

    public static InvalidDataException WrongLength(string description, int count, int expected) => new(
        $"A row of {description} has {count} values, where {expected} are expected. "
        + "Every row needs the same features as in the fit.");
}
