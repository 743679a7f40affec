using Salr.ML.Imaging;
using Salr.ML.Plots.Drawing;
using ScottPlot;

namespace Salr.ML.Plots.Figures;

/// <summary>Nuclei on their image, and the spread of their sizes.</summary>
internal static class NucleiPlots
{
    private const int LongestSide = 1024;

    /// <summary>A smaller image is magnified.</summary>
    private const int ShortestSide = 400;

    /// <summary>A sliver of an image is widened to this, to make a figure of an allowed size.</summary>
    private const int ShortestWidth = 10;

    private const int Bins = 40;

    public static Figure Outlines(NucleiResult nuclei)
    {
        MicroscopeImage image = nuclei.Image;
        var overlay = new Image(nuclei.DrawOverlay(LongestSide));
        Plot plot = Style.NewPlot("x (pixels)", "y (pixels)");
        string title = image.Depth > 1 ? $"{nuclei}; slice {(image.Depth / 2) + 1} of {image.Depth}" : nuclei.ToString();
        Style.SetLabel(plot.Axes.Title.Label, title);

        // Rows count downward, so the top of the picture is at the least y.
        plot.Add.ImageRect(overlay, new CoordinateRect(-0.5, image.Width - 0.5, image.Height - 0.5, -0.5)).AntiAlias = false;
        plot.Axes.SetLimits(-0.5, image.Width - 0.5, image.Height - 0.5, -0.5);

        // Outlines are one pixel wide, and survive only a whole magnification.
        int zoom = Math.Max(1, ShortestSide / Math.Max(overlay.Width, overlay.Height));
        var padding = new PixelPadding(70, 20, 54, 46);
        plot.Layout.Fixed(padding);
        int width = Math.Max(ShortestWidth, zoom * overlay.Width) + (int)padding.Horizontal;
        return new Figure(plot, $"Outlines of {title}", width, (zoom * overlay.Height) + (int)padding.Vertical);
    }

    /// <param name="sorted">The values, in rising order.</param>
    /// <param name="name">What they measure.</param>
    public static Figure Histogram(float[] sorted, string name)
    {
        double width = Math.Ceiling((sorted[^(1 + (sorted.Length / 500))] + 1.0) / Bins);
        var counts = new double[Bins];
        foreach (float value in sorted.Where(value => value < Bins * width))
        {
            counts[(int)(value / width)]++;
        }

        Plot plot = Style.NewPlot(name, "nuclei");
        Bar[] bars = [.. counts.Select((count, bin) => new Bar
        {
            Position = (bin + 0.5) * width,
            Value = count,
            Size = 0.9 * width,
            FillColor = Style.ColorOf(1),
            LineWidth = 0,
        })];
        plot.Add.Bars(bars);
        plot.Axes.SetLimits(0, Bins * width, 0, 1.05 * counts.Max());
        return new Figure(plot, $"Histogram of {name}", height: 300);
    }
}
