using Salr.ML.Imaging.Foreground;
using StbImageWriteSharp;

namespace Salr.ML.Imaging.Measuring;

/// <summary>A picture of the outlines and centres of nuclei on their image.</summary>
internal sealed class Overlay
{
    // From Okabe and Ito's palette, which colour-blind readers can tell apart; these show on black and on pink alike.
    private static readonly byte[][] OutlineColours = [[240, 228, 66], [86, 180, 233], [230, 159, 0], [0, 200, 145]];
    private static readonly byte[] CenterColour = [255, 60, 0];
    private static readonly byte[][] FociColours = [[255, 70, 200], [0, 255, 120], [255, 150, 0]];
    private static readonly byte[] MicronucleusColour = [0, 230, 255];

    private readonly NucleiResult _result;
    private readonly int _step;
    private readonly int _width;
    private readonly int _height;
    private readonly int _slice;
    private readonly byte[] _rgb;

    public Overlay(NucleiResult result, int longestSide)
    {
        Extent extent = result.Image.Extent;
        _result = result;
        _step = ((Math.Max(extent.Width, extent.Height) - 1) / longestSide) + 1;
        _width = ((extent.Width - 1) / _step) + 1;
        _height = ((extent.Height - 1) / _step) + 1;
        _slice = extent.Depth / 2;
        _rgb = new byte[3 * _width * _height];
        DrawImage();
        DrawOutlines();
        if (result.Measured.Foci.Count > 0)
        {
            DrawSpots();
        }
        else
        {
            DrawCenters();
        }
    }

    public byte[] ToPng()
    {
        using var png = new MemoryStream();
        new ImageWriter().WritePng(_rgb, _width, _height, ColorComponents.RedGreenBlue, png);
        return png.ToArray();
    }

    private void DrawImage()
    {
        MicroscopeImage image = _result.Image;
        if (_result.Signal is HaematoxylinSignal)
        {
            float[][] colours = [.. image.Channels.Select(channel => Sample(new ChannelSignal(channel, image.Extent)))];
            float white = Math.Max(float.Epsilon, colours.Max(colour => colour.Max()));
            Paint((pixel, colour) => colours[colour][pixel] / white);
        }
        else if (_result.Measured.Foci.Count > 0)
        {
            // The markers are grey, over the nuclear stain in a dim blue.
            float[][] markers =
                [.. _result.Measured.Foci.Select(foci => Stretch(new ChannelSignal(image.Channels[foci.Channel], image.Extent)))];
            float[] grey = markers.Aggregate((first, second) => [.. first.Zip(second, Math.Max)]);
            float[] stain = _result.Signal is null ? new float[grey.Length] : Stretch(_result.Signal);
            Paint((pixel, colour) => Math.Max(grey[pixel], colour == 2 ? 0.55f * stain[pixel] : 0));
        }
        else if (_result.Signal is { } signal)
        {
            float[] values = Stretch(signal);
            Paint((pixel, _) => values[pixel]);
        }
        else
        {
            Paint((pixel, _) => LabelAt(pixel % _width, pixel / _width) == 0 ? 0 : 0.35f);
        }
    }

    /// <summary>Brightness from 0 to 1. The root lifts dim nuclei into view.</summary>
    private float[] Stretch(NuclearSignal signal)
    {
        float[] values = Sample(signal);
        float[] sorted = [.. values.Where((_, i) => i % ((values.Length >> 16) | 1) == 0).Order()];
        float black = sorted[sorted.Length / 200];
        float range = Math.Max(float.Epsilon, sorted[^(1 + (sorted.Length / 1000))] - black);
        return Array.ConvertAll(values, value => MathF.Sqrt(Math.Max(0, value - black) / range));
    }

    private float[] Sample(NuclearSignal signal)
    {
        var values = new float[_width * _height];
        var row = new float[signal.Extent.Width];
        for (int y = 0; y < _height; y++)
        {
            signal.ReadRow(signal.Extent.IndexOf(0, y * _step, _slice), row);
            for (int x = 0; x < _width; x++)
            {
                values[(y * _width) + x] = row[x * _step];
            }
        }

        return values;
    }

    private void Paint(Func<int, int, float> brightness)
    {
        for (int i = 0; i < _rgb.Length; i++)
        {
            _rgb[i] = byte.CreateSaturating((255 * brightness(i / 3, i % 3)) + 0.5f);
        }
    }

    private void DrawOutlines()
    {
        for (int y = 0; y < _height; y++)
        {
            for (int x = 0; x < _width; x++)
            {
                int label = LabelAt(x, y);
                bool Differs(int dx, int dy) => LabelAt(x + dx, y + dy) != label;
                if (label != 0 && (Differs(-1, 0) || Differs(1, 0) || Differs(0, -1) || Differs(0, 1)))
                {
                    Set(x, y, OutlineColours[label % OutlineColours.Length]);
                }
            }
        }
    }

    private void DrawCenters()
    {
        bool isStack = _result.Image.Extent.IsStack;
        foreach (Nucleus nucleus in _result.Nuclei)
        {
            int x = (int)Math.Round(nucleus.X / _step);
            int y = (int)Math.Round(nucleus.Y / _step);
            if (isStack && LabelAt(x, y) != nucleus.Label)
            {
                continue;
            }

            int arm = Math.Min(3, (int)(nucleus.MinorAxis / _step / 8));
            for (int offset = -arm; offset <= arm; offset++)
            {
                Set(x + offset, y, CenterColour);
                Set(x, y + offset, CenterColour);
            }
        }
    }

    private void DrawSpots()
    {
        foreach ((int index, (_, Spot[] foci)) in _result.Measured.Foci.Index())
        {
            Array.ForEach(foci, focus => Surround(focus, FociColours[index % FociColours.Length], (x, y) => double.Hypot(x, y)));
        }

        foreach (Spot micronucleus in _result.Measured.Micronuclei)
        {
            Surround(micronucleus, MicronucleusColour, (x, y) => Math.Max(Math.Abs(x), Math.Abs(y)) - 1);
        }
    }

    /// <summary>Draws the line just outside a spot, by some measure of distance, if the spot reaches the slice.</summary>
    private void Surround(Spot spot, byte[] colour, Func<int, int, double> distance)
    {
        double radius = _result.Image.Extent.IsStack ? Math.Cbrt(spot.Area / 4.0) : Math.Sqrt(spot.Area / Math.PI);
        int line = (int)(radius / _step) + 1;
        for (int y = -line - 1; y <= line + 1 && Math.Abs(spot.Z - _slice) <= radius; y++)
        {
            for (int x = -line - 1; x <= line + 1; x++)
            {
                if ((int)Math.Round(distance(x, y)) == line)
                {
                    Set((spot.X / _step) + x, (spot.Y / _step) + y, colour);
                }
            }
        }
    }

    private bool Holds(int x, int y) => x >= 0 && y >= 0 && x < _width && y < _height;

    private int LabelAt(int x, int y) =>
        Holds(x, y) ? _result.Labels.Span[_result.Image.Extent.IndexOf(x * _step, y * _step, _slice)] : 0;

    private void Set(int x, int y, byte[] colour)
    {
        if (Holds(x, y))
        {
            colour.CopyTo(_rgb, 3 * ((y * _width) + x));
        }
    }
}
