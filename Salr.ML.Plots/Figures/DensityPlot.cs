using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Profiles;
using ScottPlot;
using ScottPlot.Plottables;

namespace Salr.ML.Plots.Figures;

/// <summary>The clusters over a pair of features.</summary>
internal static class DensityPlot
{
    /// <summary>Up to this many rows are drawn as dots, over the shaded clusters. More would hide each other.</summary>
    private const int MostDots = 3000;

    private const int MostLargeDots = 300;
    private const int HistogramBins = 100;

    public static Figure Draw(TableProfile profile, FeaturePair pair, ComparedRun? kMeans = null)
    {
        string across = profile.FeatureNames[pair.X];
        string up = pair.X == pair.Y ? "rows (log scale)" : profile.FeatureNames[pair.Y];
        Plot plot = Style.NewPlot(Style.Shorten(across), Style.Shorten(up));
        IReadOnlyList<IReadOnlyList<double>> others = kMeans?.Centers ?? [];
        CoordinateRange xs = RangeOf(profile, pair.X, others);
        if (pair.X == pair.Y)
        {
            AddHistograms(plot, profile, pair.X, xs);
        }
        else
        {
            AddRows(plot, profile, pair, new CoordinateRect(xs, RangeOf(profile, pair.Y, others)));
        }

        Coordinates Place(IReadOnlyList<double> center) => new(center[pair.X], pair.X == pair.Y ? 0 : center[pair.Y]);

        AddCenters(plot, profile, others, Place);
        return new Figure(plot, $"Clusters by {across}{(pair.X == pair.Y ? "" : $" and {up}")}");
    }

    private static CoordinateRange RangeOf(TableProfile profile, int feature, IReadOnlyList<IReadOnlyList<double>> places)
    {
        double[] ends = [
            .. profile.Clusters.SelectMany(cluster => new[] { cluster.Features[feature].Low, cluster.Features[feature].High }),
            .. places.Select(place => place[feature]).Where(double.IsFinite)];
        return Style.Pad(ends.Min(), ends.Max());
    }

    private static void AddRows(Plot plot, TableProfile profile, FeaturePair pair, CoordinateRect area)
    {
        ILookup<bool, ClusterProfile> byLarge = profile.Clusters.ToLookup(cluster => cluster.Rows.Length > MostDots);
        if (byLarge[true].Any())
        {
            var raster = new DensityRaster(byLarge[true], pair, area);
            Style.AddRaster(plot, DensityRaster.Side, area, raster.ColorOf, isSmooth: false);
        }

        foreach (ClusterProfile cluster in byLarge[false])
        {
            Color color = Style.ColorOf(cluster.Cluster.Label).WithAlpha(0.75);
            float size = cluster.Rows.Length > MostLargeDots ? 3.5f : 5;
            plot.Add.Markers(cluster.Values(pair.X), cluster.Values(pair.Y), MarkerShape.FilledCircle, size, color);
        }

        plot.Axes.SetLimits(area);
    }

    private static void AddHistograms(Plot plot, TableProfile profile, int feature, CoordinateRange range)
    {
        double width = range.Span / HistogramBins;
        double[] middles = [.. Enumerable.Range(0, HistogramBins).Select(bin => range.Min + ((bin + 0.5) * width))];
        double highest = 1;
        foreach (ClusterProfile cluster in profile.Clusters)
        {
            var counts = new double[HistogramBins];
            foreach ((double value, double weight) in cluster.Values(feature).Zip(cluster.Weights))
            {
                if (range.Contains(value))
                {
                    counts[Math.Min(HistogramBins - 1, (int)((value - range.Min) / width))] += weight;
                }
            }

            double[] heights = Array.ConvertAll(counts, count => Math.Log10(1 + count));
            Scatter line = plot.Add.ScatterLine(middles, heights, Style.ColorOf(cluster.Cluster.Label));
            line.FillY = true;
            line.FillYColor = line.LineColor.WithAlpha(0.4);
            highest = Math.Max(highest, heights.Max());
        }

        double[] powers = [.. Enumerable.Range(0, (int)highest + 1).Select(power => Math.Pow(10, power))];
        plot.Axes.Left.SetTicks(
            Array.ConvertAll(powers, power => Math.Log10(1 + power)), Array.ConvertAll(powers, power => Words.Fixed(power, 0)));
        plot.Axes.SetLimits(range.Min, range.Max, -0.04 * highest, 1.06 * highest);
    }

    private static void AddCenters(
        Plot plot,
        TableProfile profile,
        IReadOnlyList<IReadOnlyList<double>> kMeans,
        Func<IReadOnlyList<double>, Coordinates> place)
    {
        Markers own = plot.Add.Markers(
            profile.Clusters.Select(cluster => place(cluster.Cluster.Center)).ToArray(), MarkerShape.Cross, 11, Style.Ink);
        own.MarkerLineWidth = 2;
        if (kMeans.Count > 0)
        {
            Markers theirs = plot.Add.Markers(kMeans.Select(place).ToArray(), MarkerShape.FilledDiamond, 14, Colors.White);
            theirs.MarkerStyle.OutlineColor = Style.Ink;
            theirs.MarkerStyle.OutlineWidth = 2;
            plot.MoveToTop(own);
            own.LegendText = $"SALR, {profile.Model.Clusters.Count} found";
            theirs.LegendText = $"KMeans, k = {kMeans.Count}";
            Style.ShowKeyBelow(plot);
        }

        AddNumbers(plot, profile, place);
    }

    /// <summary>Numbers stand beside their centres, where they cannot hide a small cluster, and aside from each other.</summary>
    private static void AddNumbers(Plot plot, TableProfile profile, Func<IReadOnlyList<double>, Coordinates> place)
    {
        const double PixelsAcross = 480;
        const float Reach = 21;
        AxisLimits limits = plot.Axes.GetLimits();
        List<Pixel> taken = [];
        foreach (SalrCluster cluster in profile.Clusters.Select(cluster => cluster.Cluster))
        {
            Coordinates center = place(cluster.Center);
            var at = new Pixel(
                PixelsAcross * (center.X - limits.Left) / limits.HorizontalSpan,
                PixelsAcross * (limits.Top - center.Y) / limits.VerticalSpan);
            Pixel[] offsets =
                [new(Reach, -Reach), new(-Reach, -Reach), new(Reach, Reach), new(-Reach, Reach), new(0, -Reach), new(0, Reach)];
            Pixel offset = offsets.MaxBy(offset => taken.Select(other => other.DistanceFrom(at + offset)).Append(Reach).Min());
            taken.Add(at + offset);
            Text number = Style.AddText(plot, Words.Count(cluster.Label), center.X, center.Y, Style.Ink);
            number.OffsetX = 0.8f * offset.X;
            number.OffsetY = 0.8f * offset.Y;
            number.LabelBackgroundColor = Colors.White.WithAlpha(0.9);
            number.LabelBorderColor = Style.ColorOf(cluster.Label);
            number.LabelBorderWidth = 2;
            number.LabelBorderRadius = 4;
            number.LabelPixelPadding = new PixelPadding(5, 1);
        }
    }
}
