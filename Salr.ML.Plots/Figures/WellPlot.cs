using Salr.ML.Plots.Drawing;
using Salr.ML.Wells;
using ScottPlot;
using ScottPlot.Plottables;

namespace Salr.ML.Plots.Figures;

/// <summary>The confining potential, and the particles' way down it.</summary>
internal static class WellPlot
{
    /// <summary>The potential is a sum over rows at each of this many places a side, for each slice.</summary>
    private const int Side = 110;

    private const int MostSlices = 10;

    /// <summary>The potential that gets the darkest grey, unless the well is shallower.</summary>
    private const double Deepest = 1e-5;

    private static readonly Color s_path = Style.ColorOf(5);

    public static Figure Draw(SalrTrajectories paths)
    {
        Plot plot = paths.AxisNames.Count == 1 ? DrawCurve(paths) : DrawMap(paths);
        Style.ShowKeyBelow(plot);
        return new Figure(plot, "The well, darker where deeper, and the paths of the particles", height: 560);
    }

    private static Plot DrawCurve(SalrTrajectories paths)
    {
        Plot plot = Style.NewPlot(NameOf(paths, 0), "potential");
        CoordinateRange range = RangeOf(paths, 0);
        double[] xs = [.. Enumerable.Range(0, 4 * Side).Select(step => range.Min + (range.Span * step / (4 * Side)))];
        plot.Add.ScatterLine(xs, Array.ConvertAll(xs, x => paths.Potential((float)x)), Colors.Gray).LineWidth = 2;
        AddPaths(plot, paths, place => new Coordinates(place[0], paths.Potential(place[0])));
        return plot;
    }

    private static Plot DrawMap(SalrTrajectories paths)
    {
        IReadOnlyList<IReadOnlyList<float>> ends = paths.Frames[^1];
        int[] axes = [.. Enumerable.Range(0, paths.AxisNames.Count)
            .OrderByDescending(axis => ends.Max(end => end[axis]) - ends.Min(end => end[axis])).Take(2).Order()];
        Plot plot = Style.NewPlot(NameOf(paths, axes[0]), NameOf(paths, axes[1]));
        var area = new CoordinateRect(RangeOf(paths, axes[0]), RangeOf(paths, axes[1]));
        double[] depths = Depths(paths, axes[0], axes[1], area);
        double deepest = Math.Max(depths.Max(), double.Epsilon);
        Style.AddRaster(
            plot, Side, area, cell => Colors.White.MixedWith(Color.FromHex("#4A6278"), depths[cell] / deepest), isSmooth: true);
        AddPaths(plot, paths, place => new Coordinates(place[axes[0]], place[axes[1]]));
        plot.Axes.SetLimits(area);
        return plot;
    }

    private static string NameOf(SalrTrajectories paths, int axis) =>
        $"{Style.Shorten(paths.AxisNames[axis])} (standard deviations)";

    private static CoordinateRange RangeOf(SalrTrajectories paths, int axis)
    {
        float[] rows = [.. paths.Rows.Axes[axis].Take(paths.Rows.Count).Order()];
        int wild = rows.Length / 1000;
        float[] places = [rows[wild], rows[^(wild + 1)], .. paths.Frames.SelectMany(frame => frame.Select(place => place[axis]))];
        return Style.Pad(places.Min(), places.Max(), 0.1);
    }

    /// <summary>
    /// The log of the well's depth over two axes: the deepest of the slices through places where particles rest.
    /// </summary>
    private static double[] Depths(SalrTrajectories paths, int across, int up, CoordinateRect area)
    {
        var depths = new double[Side * Side];
        foreach (float[] place in Slices(paths.Frames[^1], across, up))
        {
            for (int cell = 0; cell < depths.Length; cell++)
            {
                place[across] = (float)(area.Left + (area.Width * ((cell % Side) + 0.5) / Side));
                place[up] = (float)(area.Bottom + (area.Height * ((cell / Side) + 0.5) / Side));
                depths[cell] = Math.Max(
                    depths[cell], Math.Log(InverseDensity.Highest / Math.Max(Deepest, paths.Potential(place))));
            }
        }

        return depths;
    }

    /// <summary>A few of the places, as far as can be from each other along the axes that are not drawn.</summary>
    private static List<float[]> Slices(IReadOnlyList<IReadOnlyList<float>> ends, int across, int up)
    {
        float[][] hidden =
            [.. ends.Select(end => end.Select((value, axis) => axis == across || axis == up ? 0 : value).ToArray())];
        List<float[]> slices = [new float[hidden[0].Length]];
        float Gap(float[] place) => slices.Min(slice => System.Numerics.Tensors.TensorPrimitives.Distance<float>(slice, place));

        while (slices.Count < MostSlices && hidden.MaxBy(Gap) is { } farthest && Gap(farthest) > 0)
        {
            slices.Add(farthest);
        }

        return slices;
    }

    private static void AddPaths(Plot plot, SalrTrajectories paths, Func<IReadOnlyList<float>, Coordinates> project)
    {
        for (int particle = 0; particle < paths.Frames[0].Count; particle++)
        {
            plot.Add.ScatterLine(paths.Frames.Select(frame => project(frame[particle])).ToArray(), s_path).LineWidth = 1.3f;
        }

        Markers starts = plot.Add.Markers(paths.Frames[0].Select(project).ToArray(), MarkerShape.OpenCircle, 6, s_path);
        starts.LegendText = "start";
        Markers ends = plot.Add.Markers(paths.Frames[^1].Select(project).ToArray(), MarkerShape.FilledCircle, 7, Style.Ink);
        ends.LegendText = "rest";
    }
}
