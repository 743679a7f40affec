using System.Globalization;
using System.Text;
using Salr.ML.Imaging;

namespace Salr.ML.Plots.Explorer.Cells;

/// <summary>A square of an image with one nucleus at its middle.</summary>
/// <param name="Channels">Each channel's values, row by row; NaN beyond the image.</param>
/// <param name="Outline">An SVG path, in the image's pixels from the square's corner; empty if it is not known.</param>
internal sealed record Tile(float[][] Channels, string Outline)
{
    /// <summary>Cuts a tile from the slice that holds the nucleus's centre.</summary>
    /// <param name="field">The image.</param>
    /// <param name="spot">The nucleus.</param>
    /// <param name="side">The tile's side, in its own pixels.</param>
    /// <param name="binning">How many of the image's pixels lie along one of the tile's.</param>
    public static Tile Cut(FoundField field, NucleusSpot spot, int side, int binning)
    {
        MicroscopeImage image = field.Image;
        int span = side * binning;
        var window = new Window(
            image,
            (int)Math.Round(Math.Clamp(spot.X, 0, image.Width) + 0.5 - (span / 2.0)),
            (int)Math.Round(Math.Clamp(spot.Y, 0, image.Height) + 0.5 - (span / 2.0)),
            (int)Math.Clamp(Math.Round(spot.Z), 0, image.Depth - 1));
        return new Tile(
            [.. image.Channels.Select(channel => Bin(channel, window, side, binning))],
            field.Match(spot) is { } nucleus ? Trace(field.Nuclei.Labels, nucleus.Label, window, span) : "");
    }

    private static float[] Bin(Imaging.Samples channel, Window window, int side, int binning)
    {
        var tile = new float[side * side];
        Span<float> value = stackalloc float[1];
        for (int y = 0; y < side * binning; y++)
        {
            for (int x = 0; x < side * binning; x++)
            {
                value[0] = float.NaN;
                if (window.Index(x, y) is >= 0 and int index)
                {
                    channel.CopyTo(index, value);
                }

                tile[(y / binning * side) + (x / binning)] += value[0] / (binning * binning);
            }
        }

        return tile;
    }

    /// <summary>The edges between the nucleus's pixels and others, joined into straight runs.</summary>
    private static string Trace(ReadOnlyMemory<int> labels, int label, Window window, int span)
    {
        var path = new StringBuilder();
        bool Holds(int x, int y) => window.Index(x, y) is >= 0 and int index && labels.Span[index] == label;
        for (int line = 0; line <= span; line++)
        {
            AddRuns(along => Holds(along, line - 1) != Holds(along, line), (start, length) => $"M{start} {line}h{length}");
            AddRuns(along => Holds(line - 1, along) != Holds(line, along), (start, length) => $"M{line} {start}v{length}");
        }

        return path.ToString();

        void AddRuns(Func<int, bool> isEdge, Func<int, int, FormattableString> run)
        {
            for (int along = 0, length = 0; along <= span; along++)
            {
                bool goesOn = along < span && isEdge(along);
                path.Append(goesOn || length == 0 ? "" : run(along - length, length).ToString(CultureInfo.InvariantCulture));
                length = goesOn ? length + 1 : 0;
            }
        }
    }

    private readonly record struct Window(MicroscopeImage Image, int Left, int Top, int Slice)
    {
        /// <summary>The place among the image's pixels of one of the window's, or -1 if that is beyond the image.</summary>
        public int Index(int x, int y) => (uint)(Left + x) < Image.Width && (uint)(Top + y) < Image.Height
            ? (((Slice * Image.Height) + Top + y) * Image.Width) + Left + x
            : -1;
    }
}
