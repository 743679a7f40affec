using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.Pipelines;
using Salr.ML.Scoring;

namespace Salr.ML.Plots.Comparing;

/// <summary>Each row's known class, from 1 by falling size, or 0 where it is unlabelled.</summary>
internal sealed class Truth
{
    /// <summary>A column with more values than this is a measurement or an identifier, named by mistake.</summary>
    private const int MostClasses = 1000;

    private readonly int[] _rows;

    private Truth(DataViewSchema.Column column, IReadOnlyList<int> rows, IReadOnlyList<string> names)
    {
        KeyValuePair<int, int>[] sizes = [.. rows.Where(known => known != 0)
            .CountBy(known => known)
            .OrderByDescending(size => size.Value)];
        if (sizes.Length == 0)
        {
            throw new InvalidDataException(
                $"The truth column '{column.Name}' labels no usable row: 0, NA and empty cells count as unlabelled.");
        }

        var ranks = new int[names.Count + 1];
        foreach ((int rank, KeyValuePair<int, int> size) in sizes.Index())
        {
            ranks[size.Key] = rank + 1;
        }

        Column = column;
        Classes = Array.ConvertAll(sizes, size => new TrueClass(names[size.Key - 1], size.Value));
        _rows = [.. rows.Select(known => ranks[known])];
    }

    public DataViewSchema.Column Column { get; }

    public TrueClass[] Classes { get; }

    public int UnlabelledRows => _rows.Count(known => known == 0);

    public static Truth Read(IDataView data, string name, CancellationToken cancellation)
    {
        DataViewSchema.Column column = Find(data, name);
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        Func<string> read = CreateReader(cursor, column);
        Dictionary<string, int> numbers = [];
        List<int> rows = [];
        while (cursor.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            string? known = NameOf(read());
            if (known is not null && numbers.TryAdd(known, numbers.Count + 1) && numbers.Count > MostClasses)
            {
                throw new InvalidDataException(
                    $"The truth column '{column.Name}' has over {MostClasses} different values, so it does not hold classes.");
            }

            rows.Add(known is null ? 0 : numbers[known]);
        }

        return new Truth(column, rows, [.. numbers.OrderBy(known => known.Value).Select(known => known.Key)]);
    }

    /// <summary>The truth of only some of the rows.</summary>
    public Truth Of(int[] positions) =>
        new(Column, Array.ConvertAll(positions, position => _rows[position]), [.. Classes.Select(known => known.Name)]);

    public Agreement Score(int[] clusters) => new(_rows, clusters);

    /// <summary>A cell's class, such that 2 and 2.0 are one; null if it is unlabelled.</summary>
    private static string? NameOf(string cell)
    {
        string text = cell.Trim();
        const NumberStyles Plain = NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign;
        if (double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double number))
        {
            return number is 0 or double.NaN ? null : text.Contains('.') ? text.TrimEnd('0').TrimEnd('.') : text;
        }

        return text is "" or "NA" or "N/A" or "#N/A" ? null : text;
    }

    private static DataViewSchema.Column Find(IDataView data, string name)
    {
        DataViewSchema.Column[] visible = [.. data.Schema.Where(column => !column.IsHidden)];
        ColumnInfo[] columns = (data as Table)?.View.Columns
            ?? Array.ConvertAll(visible, column => new ColumnInfo(column.Name, column.Type));
        return ColumnNames.Find(columns, name) is [int found, ..]
            ? visible[found]
            : throw new ArgumentException($"There is no truth column '{name}'. {ColumnNames.Suggest(columns, name)}");
    }

    private static Func<string> CreateReader(DataViewRowCursor cursor, DataViewSchema.Column column)
    {
        if (cursor is TableCursor table)
        {
            // As it is spelt, since a column that starts with numbers may go on with words.
            return () => System.Text.Encoding.UTF8.GetString(table.Spelling(column.Index));
        }

        return column.Type switch
        {
            TextDataViewType => AsText(cursor.GetGetter<ReadOnlyMemory<char>>(column)),
            BooleanDataViewType => AsText(cursor.GetGetter<bool>(column)),
            NumberDataViewType or KeyDataViewType => AsText(NumberReader.For(cursor, column), KeyNames(column)),
            _ => throw new ArgumentException(
                $"The truth column '{column.Name}' holds {column.Type}, but must hold text, numbers or keys."),
        };
    }

    private static string[] KeyNames(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.Type is KeyDataViewType
            && column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is VectorDataViewType { ItemType: TextDataViewType })
        {
            column.GetKeyValues(ref names);
        }

        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    private static Func<string> AsText<T>(ValueGetter<T> getter)
        where T : struct => () =>
    {
        T value = default;
        getter(ref value);
        return value.ToString() ?? "";
    };

    private static Func<string> AsText(NumberReader reader, string[] keyNames) => () =>
    {
        double value = 0;
        reader.Read(new Span<double>(ref value));
        return value >= 1 && value <= keyNames.Length ? keyNames[(int)value - 1] : value.ToString(CultureInfo.InvariantCulture);
    };
}
