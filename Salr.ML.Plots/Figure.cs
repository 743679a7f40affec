using Salr.ML.Plots.Drawing;
using ScottPlot;

namespace Salr.ML.Plots;

/// <summary>
/// A plot and its size. A notebook shows it inline. Like its <see cref="Plot"/>, it is for one thread at a time.
/// </summary>
[TypeFormatterSource(typeof(NotebookFormatter), PreferredMimeTypes = [NotebookFormatter.Html])]
public sealed class Figure : IShownInline
{
    private const int ShortestSide = 100;
    private const int LongestSide = 8192;

    internal Figure(Plot plot, string description, int width = 640, int height = 520)
    {
        Plot = plot;
        Description = description;
        Width = width;
        Height = height;
    }

    /// <summary>The ScottPlot plot, to which titles, limits and more may be added.</summary>
    public Plot Plot { get; }

    /// <summary>The width in pixels, from 100 to 8,192.</summary>
    public int Width
    {
        get;
        set
        {
            Guard.InRange(value, ShortestSide, LongestSide, nameof(Width));
            field = value;
        }
    }

    /// <summary>The height in pixels, from 100 to 8,192.</summary>
    public int Height
    {
        get;
        set
        {
            Guard.InRange(value, ShortestSide, LongestSide, nameof(Height));
            field = value;
        }
    }

    internal string Description { get; }

    /// <summary>Draws the figure as a PNG.</summary>
    public byte[] ToPng() => Plot.GetImageBytes(Width, Height, ImageFormat.Png);

    /// <summary>Writes the figure as a PNG.</summary>
    /// <param name="path">The file. It is written whole or not at all.</param>
    public void SavePng(string path) => AtomicFile.Write(path, stream => stream.Write(ToPng()));

    /// <summary>An HTML <c>img</c> element that holds the picture.</summary>
    public string ToHtml() => Markup.Image(ToPng(), "png", Description);

    /// <summary>What the figure shows, in words.</summary>
    public override string ToString() => Description;
}
