using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Samples;

namespace Salr.ML.Tests.Plots;

/// <summary>Three far-apart populations: a plain one, one with CD4 high and CD8 low, and one with CD19 high.</summary>
internal static class Examples
{
    public static readonly string[] Names = ["CD3", "CD4", "CD8", "CD19"];
    public static readonly float[][] Centers = [[0, 0, 0, 0], [0, 16, -10, 0], [0, 0, 0, 14]];

    private static readonly GeneratedTable s_table = Populations.Blobs(Centers, [0.7, 0.2, 0.1]);

    // A fit inside the static constructor would wait for threads that wait for the constructor.
    private static readonly Lazy<SalrModel> s_model = new(() => Fit(Data));

    public static IDataView Data { get; } = new GeneratedView(Names, 1500, (row, values) => s_table.Draw(1, row, values));

    public static SalrModel Model => s_model.Value;

    public static SalrModel Fit(IDataView data, int? threads = null) => new MLContext(0).Clustering.Trainers
        .Salr(new SalrOptions { NumberOfThreads = threads, Search = new() { RecordTrajectories = true } }).Fit(data).Model;

    public static IDataView View(float[][] rows) => new GeneratedView(Names[..rows[0].Length], rows.Length, (row, values) =>
    {
        rows[row].CopyTo(values, 0);
        return 0;
    });

    public static float[][] Rows() => [.. Data.GetColumn<float[]>("Features")];

    /// <summary>Writes the populations as CSV, with a last column made from each row's class and number.</summary>
    public static string WriteCsv(string path, IEnumerable<string> header, Func<int, int, string> lastCell)
    {
        (float[][] rows, int[] classes) = s_table.Take(1000, seed: 1);
        File.WriteAllLines(path, [
            string.Join(',', header.Select(Quote)),
            .. rows.Select((row, index) => string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture)))
                + $",{Quote(lastCell(classes[index], index))}")]);
        return path;
    }

    private static string Quote(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
