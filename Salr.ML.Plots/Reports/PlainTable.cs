using System.Text;
using Salr.ML.Plots.Drawing;

namespace Salr.ML.Plots.Reports;

/// <summary>A report's table, lined up for a terminal.</summary>
internal static class PlainTable
{
    public static Cell[][] Transpose(Cell[][] lines) =>
        [.. lines[0].Select((_, index) => Array.ConvertAll(lines, line => line[index]))];

    public static string Align(Cell[][] rows)
    {
        int[] widths = Array.ConvertAll(Transpose(rows), column => column.Max(cell => Shown(cell).Length));
        var text = new StringBuilder();
        foreach (Cell[] row in rows)
        {
            text.AppendJoin("  ", row.Zip(widths, (cell, width) =>
                cell.IsNumber ? Shown(cell).PadLeft(width) : Shown(cell).PadRight(width))).AppendLine();
        }

        return text.ToString();

        static string Shown(Cell cell) => Style.Shorten(Words.Printable(cell.Text));
    }
}
