using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace Salr.ML.Pipelines;

/// <summary>A DataFrame's cursors give 0 for a null in a column of whole numbers, which would pass for a measurement.</summary>
internal static class MissingValues
{
    /// <summary>The data itself, or for such a DataFrame one in which those columns are doubles, with NaN for null.</summary>
    public static IDataView AsNaN(IDataView data, SalrOptions options)
    {
        bool HidesNulls(DataFrameColumn column) =>
            column.NullCount > 0
                && column.IsNumericColumn()
                && column.DataType != typeof(float)
                && column.DataType != typeof(double)
            && (options.InputColumns.Contains(column.Name) || column.Name == options.ExampleWeightColumnName);

        return data is DataFrame frame && frame.Columns.Any(HidesNulls)
            ? new DataFrame(frame.Columns.Select(column => HidesNulls(column) ? ToDoubles(column) : column))
            : data;
    }

    private static DoubleDataFrameColumn ToDoubles(DataFrameColumn column) => new(
        column.Name,
        column.Cast<object?>().Select(
            value => value is null ? double.NaN : Convert.ToDouble(value, CultureInfo.InvariantCulture)));
}
