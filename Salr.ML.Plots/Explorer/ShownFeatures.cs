using Salr.ML.Rows;

namespace Salr.ML.Plots.Explorer;

/// <summary>The features whose values the page holds. They follow from the model alone, so every part has the same.</summary>
internal sealed class ShownFeatures
{
    /// <summary>Of a wider table, the page shows those that differ most between the leaves.</summary>
    public const int Most = 200;

    public ShownFeatures(SalrModel model)
    {
        Dictionary<int, ColumnScale> used = model.State.Map.Scales.ToDictionary(scale => scale.Column);
        Scales = [.. model.Tree.Root.Center
            .Select((center, column) => used.GetValueOrDefault(column) ?? new ColumnScale(column, center, Unit: 1))
            .OrderByDescending(scale => model.Tree.Leaves.Sum(leaf => Math.Pow(scale.Score(leaf.Center[scale.Column]), 2)))
            .Take(Most)
            .OrderBy(scale => scale.Column)];
        Names = Array.ConvertAll(Scales, scale => model.FeatureNames[scale.Column]);
    }

    public ColumnScale[] Scales { get; }

    public string[] Names { get; }

    public int Count => Scales.Length;

    /// <summary>A value in units from its feature's centre, where a float holds it well whatever the column's offset.</summary>
    public double ToUnits(int feature, ReadOnlySpan<double> row) =>
        (row[Scales[feature].Column] - Scales[feature].Center) / Scales[feature].Unit;

    public double FromUnits(int feature, double units) => Scales[feature].Center + (units * Scales[feature].Unit);
}
