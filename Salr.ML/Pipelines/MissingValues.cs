using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Pipelines;

/// <summary>A DataFrame's cursors give 0 for a null in a column of whole numbers, which would pass for a measurement.</summary>
internal static class MissingValues
{
    /// <summary>The data itself, or for such a DataFrame one in which those columns are doubles, with NaN for null.</summary>
    public static IDataView AsNaN(IDataView data, SalrOptions options)
    {
        HashSet<string> used = [.. UsedColumns(options)];
        return data is DataFrame frame && frame.Columns.Any(IsAffected)
            ? new DataFrame(frame.Columns.Select(column => IsAffected(column) ? ToDoubles(column) : column))
            : data;

        bool IsAffected(DataFrameColumn column) => HidesNulls(column) && used.Contains(column.Name);
    }

    /// <summary>Adds a warning if other transforms made the features from such a column, and so read the zeros.</summary>
    public static SalrModel WarnOfZeros(SalrModel model, IDataView data) => Warning(data, model.Options) is { } warning
        ? new SalrModel(model.State with { Warnings = [warning, .. model.State.Warnings] }, model.Trajectories)
        : model;

    private static string? Warning(IDataView data, SalrOptions options)
    {
        HashSet<string> used = [.. UsedColumns(options)];
        while (SourceOf(data) is { } source)
        {
            used = [.. Dependencies(data, used)];
            data = source;
        }

        string[] names = [.. (data as DataFrame)?.Columns
            .Where(column => HidesNulls(column) && used.Contains(column.Name))
            .Select(column => column.Name) ?? []];
        return names.Length == 0
            ? null
            : $"Nulls in these DataFrame columns of whole numbers reached the trainer as 0: {string.Join(", ", names)}. "
                + "Drop those rows, fill them with NaN as doubles, or give the DataFrame to the trainer directly.";
    }

    private static IEnumerable<string> UsedColumns(SalrOptions options) =>
        options.InputColumns.Append(options.ExampleWeightColumnName).OfType<string>();

    private static bool HidesNulls(DataFrameColumn column) =>
        column.NullCount > 0 && column.IsNumericColumn() && column.DataType != typeof(float) && column.DataType != typeof(double);

    // ML.NET's transforms have this public property, on types that are not public. If it goes, only the warning goes with it.
    private static IDataView? SourceOf(IDataView data) =>
        data.GetType().Assembly.GetName().Name?.StartsWith("Microsoft.ML", StringComparison.Ordinal) == true
            ? data.GetType().GetProperties().FirstOrDefault(property => property.Name == "Source")?.GetValue(data) as IDataView
            : null;

    /// <summary>The columns that a transform reads to make some of its own. One that maps no columns passes them on.</summary>
    private static IEnumerable<string> Dependencies(IDataView data, HashSet<string> names) => data is IRowToRowMapper mapper
        ? mapper.GetDependencies(data.Schema.Where(column => !column.IsHidden && names.Contains(column.Name)))
            .Select(column => column.Name)
        : names;

    private static DoubleDataFrameColumn ToDoubles(DataFrameColumn column) => new(
        column.Name,
        column.Cast<object?>().Select(
            value => value is null ? double.NaN : Convert.ToDouble(value, CultureInfo.InvariantCulture)));
}
