using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO.Workflows;

/// <summary>Some columns of a table as plain numbers, then each row's weight and stratum. A row's id is its number.</summary>
internal abstract class FeatureFile : TableFile
{
    /// <summary>A format that stores columns fills rows in strides, which is quick only within the processor's cache.</summary>
    private const int ValuesAtOnce = 1 << 14;

    private readonly int[] _read;

    protected FeatureFile(TableView source, int[] features, int? weight, Strata strata)
        : base(source.Description)
    {
        _read = weight is null ? features : [.. features, weight.Value];
        List<ColumnInfo> columns = [.. _read.Select(column => source.Columns[column]).Select(column =>
            column with
            {
                Type = column.Type!.RawType == typeof(float) ? NumberDataViewType.Single : NumberDataViewType.Double,
            })];
        WeightColumn = weight is null ? null : features.Length;
        if (strata.All.Length > 1)
        {
            StratumColumn = columns.Count;
            string name = ColumnNames.Unique("stratum", [.. columns.Select(own => own.Name)]);
            columns.Add(new ColumnInfo(name, NumberDataViewType.Double));
        }

        Columns = columns;
        Width = columns.Count;
    }

    public sealed override IReadOnlyList<ColumnInfo> Columns { get; }

    public int Width { get; }

    /// <summary>The column after the features that holds each row's weight, if rows have one.</summary>
    public int? WeightColumn { get; }

    /// <summary>The last column, which holds the number of each row's stratum, if there are several.</summary>
    public int? StratumColumn { get; }

    public TableView View => TableView.Of(this);

    /// <summary>The values in a full block.</summary>
    protected int BlockValues => Math.Max(1, BlockBytes / sizeof(double) / Width) * Width;

    public sealed override BlockReader OpenReader() => OpenNumbers();

    public abstract NumberBlock OpenNumbers();

    /// <summary>
    /// Reads the source's current row and some after it, and leaves the cursor at the last. Gives their number.
    /// </summary>
    protected int ReadRows(TableCursor cursor, Func<int> stratum, Span<double> values)
    {
        int rows = cursor.Numbers(_read, values[..Math.Min(values.Length, Math.Max(1, ValuesAtOnce / Width) * Width)], Width);
        Complete(cursor, stratum, values[..Width]);
        for (int row = 1; row < rows; row++)
        {
            cursor.MoveNext();
            Complete(cursor, stratum, values.Slice(row * Width, Width));
        }

        return rows;
    }

    /// <summary>A row's weight, if it has one, may not be negative.</summary>
    private void Complete(TableCursor cursor, Func<int> stratum, Span<double> row)
    {
        if (WeightColumn is { } weight && row[weight] < 0)
        {
            throw cursor.NotA("a weight of 0 or more", _read[weight]);
        }

        if (StratumColumn is { } last)
        {
            row[last] = stratum();
        }
    }
}
