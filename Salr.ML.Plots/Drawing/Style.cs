using System.Text;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace Salr.ML.Plots.Drawing;

/// <summary>The look that all the plots share.</summary>
internal static class Style
{
    private const int LongestLabel = 36;

    /// <summary>
    /// Okabe and Ito's colours without their faint yellow, then four dark ones of Paul Tol's. Numbers tell repeats apart.
    /// </summary>
    private static readonly Color[] s_palette = Color.FromHex(
        ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#332288", "#999933", "#882255", "#555555"]);

    public static Color Ink { get; } = Color.FromHex("#1D2329");

    public static Color ColorOf(uint label) => s_palette[(label - 1) % s_palette.Length];

    public static Plot NewPlot(string across, string up)
    {
        string font = BundledFont.Instance.Name;
        var plot = new Plot();
        plot.Font.Set(font);
        plot.HideGrid();
        plot.Axes.Color(Ink);
        foreach (IAxis axis in plot.Axes.GetAxes())
        {
            axis.TickLabelStyle.FontName = font;
            axis.TickLabelStyle.FontSize = 13;
            axis.MinorTickStyle.Length = 0;
        }

        SetLabel(plot.Axes.Bottom.Label, across);
        SetLabel(plot.Axes.Left.Label, up);
        SetLabel(plot.Axes.Title.Label, "");
        plot.Legend.FontName = font;
        plot.Legend.FontSize = 13;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Colors.Transparent;
        return plot;
    }

    public static void SetLabel(LabelStyle label, string text)
    {
        label.Text = text;
        label.FontName = BundledFont.Instance.For(text);
        label.FontSize = 15;
        label.Bold = false;
    }

    public static void ShowKeyBelow(Plot plot)
    {
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.Orientation = Orientation.Horizontal;
    }

    /// <summary>A name from a file, on one line and short enough to leave room for the plot.</summary>
    public static string Shorten(string name, int longest = LongestLabel)
    {
        string[] letters = [.. name.EnumerateRunes().Select(letter => Rune.IsControl(letter) ? " " : letter.ToString())];
        int end = longest / 2;
        return string.Concat(letters.Length <= longest ? letters : [.. letters[..(end - 1)], "…", .. letters[^end..]]);
    }

    public static Text AddText(Plot plot, string text, double x, double y, Color color)
    {
        Text added = plot.Add.Text(text, x, y);
        added.LabelFontName = BundledFont.Instance.Name;
        added.LabelFontSize = 13;
        added.LabelFontColor = color;
        added.LabelAlignment = Alignment.MiddleCenter;
        return added;
    }

    public static double[] Positions(int count) => [.. Enumerable.Range(0, count).Select(index => (double)index)];

    /// <summary>Writes the names level if they fit and aslant if not, and says how much room they need.</summary>
    public static (int Below, int Left) NameAlongBottom(Plot plot, string[] names, int cellWidth)
    {
        const double PixelsPerLetter = 8;
        LabelStyle label = plot.Axes.Bottom.TickLabelStyle;
        plot.Axes.Bottom.SetTicks(Positions(names.Length), names);
        label.FontName = BundledFont.Instance.For(string.Concat(names));
        double longest = PixelsPerLetter * names.Max(name => name.Length);
        if (longest <= cellWidth)
        {
            return (36, 0);
        }

        label.Rotation = -45;
        label.Alignment = Alignment.MiddleRight;
        int reach = (int)(longest / Math.Sqrt(2));
        return (reach + 30, reach);
    }

    /// <summary>Stretches a grid of colours over an area. The grid's rows run from the bottom up.</summary>
    public static void AddRaster(Plot plot, int side, CoordinateRect area, Func<int, Color> colorOfCell, bool isSmooth)
    {
        var pixels = new SKColor[side * side];
        for (int cell = 0; cell < pixels.Length; cell++)
        {
            pixels[((side - 1 - (cell / side)) * side) + (cell % side)] = colorOfCell(cell).ToSKColor();
        }

        using var bitmap = new SKBitmap(side, side) { Pixels = pixels };
        plot.Add.ImageRect(new Image(bitmap), area).AntiAlias = isSmooth;
    }

    /// <summary>A range with a margin at each end. One that is too narrow to put ticks on is widened.</summary>
    public static CoordinateRange Pad(double low, double high, double share = 0.06)
    {
        double margin = Math.Max(share * (high - low), 1e-12 * Math.Abs(high));
        margin = high > low ? margin : Math.Max(margin, 1);
        return new CoordinateRange(low - margin, high + margin);
    }
}
