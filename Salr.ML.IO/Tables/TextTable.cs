using System.Text;
using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>A short table that a person typed, such as a sample sheet, held as trimmed text.</summary>
/// <param name="Path">The file.</param>
/// <param name="Columns">Its columns, with the types that their values suggest.</param>
/// <param name="Lines">Its rows, less any that are wholly blank.</param>
internal sealed record TextTable(string Path, ColumnInfo[] Columns, string[][] Lines)
{
    /// <summary>Far above any plate map. It stops a table of cells, named by mistake, from filling memory.</summary>
    private const int MostCells = 5_000_000;

    public static TextTable Read(string path, WarningList warnings, CancellationToken cancellation)
    {
        using var table = Table.Open([path], new TableOptions { HasHeader = true }, cancellation);
        ColumnInfo[] columns = table.View.Columns;
        using TableCursor cursor = table.View.Open(table.Schema, 1, _ => cancellation.ThrowIfCancellationRequested())[0];
        List<string[]> lines = [];
        while (cursor.MoveNext())
        {
            if ((lines.Count + 1L) * columns.Length > MostCells)
            {
                throw new InvalidDataException($"{path} has more than the {MostCells} cells that a sheet may have.");
            }

            lines.Add([.. columns.Select((_, column) => Encoding.UTF8.GetString(cursor.Spelling(column)).Trim())]);
        }

        // That a header is assumed was no choice of the user's.
        Array.ForEach(
            [.. table.Warnings.Where(warning => !warning.StartsWith("--header", StringComparison.Ordinal))], warnings.Add);
        return new TextTable(path, columns, [.. lines.Where(line => line.Any(cell => cell.Length > 0))]);
    }

    /// <summary>The column that goes by a name, if one does.</summary>
    public int? Find(string name) => ColumnNames.Find(Columns, name) is [int column, ..] ? column : null;
}
