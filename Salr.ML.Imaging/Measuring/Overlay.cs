using Salr.ML.Imaging.Foreground;
using StbImageWriteSharp;

namespace Salr.ML.Imaging.Measuring;

/// <summary>A picture of the outlines and centres of nuclei on their image.</summary>
internal sealed class Overlay
{
    // From Okabe and Ito's palette, which colour-blind readers can tell apart; these show on black and on pink alike.
    private static readonly byte[][] OutlineColours = [[240, 228, 66], [86, 180, 233], [230, 159, 0], [0, 200, 145]];
    private static readonly byte[] CenterColour = [255, 60, 0];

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
        DrawCenters();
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
        else if (_result.Signal is { } signal)
        {
            float[] values = Sample(signal);
            float[] sorted = [.. values.Where((_, i) => i % ((values.Length >> 16) | 1) == 0).Order()];
            float black = sorted[sorted.Length / 200];
            float range = Math.Max(float.Epsilon, sorted[^(1 + (sorted.Length / 1000))] - black);

            // The root lifts dim nuclei into view.
            Paint((pixel, _) => MathF.Sqrt(Math.Max(0, values[pixel] - black) / range));
        }
        else
        {
            Paint((pixel, _) => LabelAt(pixel % _width, pixel / _width) == 0 ? 0 : 0.35f);
        }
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
