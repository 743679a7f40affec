using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Tests.Pipelines;

/// <summary>A row of three scalar features, as a user would declare it.</summary>
internal sealed class Cell
{
    public static SalrOptions Scalars { get; } = new() { FeatureColumnNames = ["A", "B", "C"] };

    public float A { get; set; }

    public float B { get; set; }

    public float C { get; set; }

    public float Label { get; set; }

    public string Name { get; set; } = "cell";

    public static Cell[] Of((float[][] Rows, int[] Classes) table) =>
        [.. table.Rows.Zip(table.Classes, (row, label) => new Cell { A = row[0], B = row[1], C = row[2], Label = label })];

    public static int[] Labels(IDataView scored) => [.. scored.GetColumn<uint>("PredictedLabel").Select(label => (int)label)];
}
