using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Profiles;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;

namespace Salr.ML.Plots.Figures;

/// <summary>Clusters down, features across.</summary>
internal static class HeatMapPlot
{
    public const int MostFeatures = 40;
    public const int MostClusters = 60;

    /// <summary>The score, in standard deviations, that gets the full colour.</summary>
    private const double FullScale = 3;

    /// <summary>With more features than this, cells are too narrow to hold their medians.</summary>
    private const int MostWithNumbers = 14;

    public static Figure Draw(TableProfile profile)
    {
        int[] features = profile.MostVarying(MostFeatures);
        ClusterProfile[] clusters = [.. profile.Clusters.Take(MostClusters)];
        Plot plot = Style.NewPlot("", "cluster");
        var scores = new double[clusters.Length, features.Length];
        foreach ((int column, int feature) in features.Index())
        {
            foreach ((int row, double score) in profile.Scores(feature).Take(clusters.Length).Index())
            {
                scores[row, column] = Math.Clamp(score, -FullScale, FullScale);
            }
        }

        AddCells(plot, scores);
        bool hasNumbers = features.Length <= MostWithNumbers;
        if (hasNumbers)
        {
            AddMedians(plot, profile, features, scores);
        }

        int cellWidth = hasNumbers ? Math.Max(60, 400 / features.Length) : 24;
        plot.Axes.Left.SetTicks(
            Style.Positions(clusters.Length), [.. clusters.Reverse().Select(cluster => Words.Count(cluster.Cluster.Label))]);
        (int below, int left) = Style.NameAlongBottom(
            plot, [.. features.Select(feature => Style.Shorten(profile.FeatureNames[feature]))], cellWidth);
        var padding = new PixelPadding(Math.Max(60, left), 100, below, 14);
        plot.Layout.Fixed(padding);
        int height = Math.Max(170, clusters.Length * (clusters.Length > 20 ? 20 : 34));
        int width = (cellWidth * features.Length) + (int)padding.Horizontal;
        return new Figure(plot, "Each cluster's median of each feature", width, height + (int)padding.Vertical);
    }

    private static void AddCells(Plot plot, double[,] scores)
    {
        Heatmap map = plot.Add.Heatmap(scores);
        map.Colormap = new ScottPlot.Colormaps.CustomInterpolated(
            Color.FromHex(["#2166AC", "#92C5DE", "#F7F7F7", "#F4A582", "#B2182B"]));
        map.ManualRange = new ScottPlot.Range(-FullScale, FullScale);
        plot.Axes.SetLimits(-0.5, scores.GetLength(1) - 0.5, -0.5, scores.GetLength(0) - 0.5);
        ColorBar bar = plot.Add.ColorBar(map);
        Style.SetLabel(bar.LabelStyle, "SDs from the mean");
        bar.Axis.TickLabelStyle.FontName = BundledFont.Instance.Name;
        bar.Axis.MinorTickStyle.Length = 0;
        bar.Width = 14;
    }

    private static void AddMedians(Plot plot, TableProfile profile, int[] features, double[,] scores)
    {
        int rows = scores.GetLength(0);
        foreach ((int column, int feature) in features.Index())
        {
            double deviation = profile.Deviation(feature);
            for (int row = 0; row < rows; row++)
            {
                string median = Words.Within(profile.Clusters[row].Features[feature].Median, deviation);
                Color ink = Math.Abs(scores[row, column]) > 0.75 * FullScale ? Colors.White : Style.Ink;
                Style.AddText(plot, median, column, rows - 1 - row, ink);
            }
        }
    }
}
