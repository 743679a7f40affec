using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Pipelines;

namespace Salr.ML.Plots.Explorer;

/// <summary>
/// Reads a row's numbers that are not features, such as a marker that was held out, for the map and the scatter plot.
/// </summary>
internal sealed class OtherColumns
{
    private const int Most = 40;

    private readonly NumberReader[] _readers;

    public OtherColumns(DataViewRow row, SalrModel model)
    {
        DataViewSchema.Column[] columns = In(row.Schema, model);
        Names = Array.ConvertAll(columns, column => column.Name);
        _readers = Array.ConvertAll(columns, column => NumberReader.For(row, column));
    }

    public string[] Names { get; }

    public static DataViewSchema.Column[] In(DataViewSchema schema, SalrModel model) => [.. schema
        .Where(column => !column.IsHidden && column.Type is NumberDataViewType)
        .ExceptBy(model.FeatureNames, column => column.Name)
        .Take(Most)];

    /// <summary>The current row's values, with NaN for any that it lacks.</summary>
    public float[] Read() => Array.ConvertAll(_readers, Read);

    private static float Read(NumberReader reader)
    {
        double value = double.NaN;
        try
        {
            reader.Read(new Span<double>(ref value));
        }
        catch (InvalidDataException)
        {
            // A stray word may be the very reason why the column was left out.
        }

        // The distance between any two values must fit in a float too, with room for a scale's reach.
        return Math.Abs(value) < float.MaxValue / 100 ? (float)value : float.NaN;
    }
}
