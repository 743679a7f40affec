using System.Globalization;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>A column of the sample sheet, as it joins the rows.</summary>
/// <param name="Name">Its name in the sheet.</param>
/// <param name="Texts">Its cell for each stratum.</param>
/// <param name="Numbers">The same cells as numbers, or null if it holds text.</param>
internal sealed record SheetColumn(string Name, string[] Texts, double[]? Numbers)
{
    public static SheetColumn Of(ColumnInfo column, string[] cells)
    {
        double?[] numbers = Array.ConvertAll(cells, cell =>
            double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : Spellings.IsBlank(cell) ? double.NaN
            : (double?)null);
        return new SheetColumn(
            column.Name, cells, column.IsNumber && !numbers.Contains(null) ? [.. numbers.OfType<double>()] : null);
    }
}
