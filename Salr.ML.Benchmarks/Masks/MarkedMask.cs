using System.Globalization;
using Salr.ML.Imaging;

namespace Salr.ML.Benchmarks.Masks;

/// <summary>A mask with the true centres of its nuclei.</summary>
internal sealed record MarkedMask(string Name, byte[] Mask, MaskGrid Grid, NucleusCenter[] Centers)
{
    /// <summary>The paper's masks on which the defaults are tuned, and those that are held out.</summary>
    public static readonly string[] Tuning = ["2", "4", "67"];
    public static readonly string[] HeldOut = ["3", "5"];

    public static string PathOf(string name) => Measure.DataPath($"nuclei/clumps/mask_{name}.tif");

    public static MarkedMask Load(string name)
    {
        MicroscopeImage image = MicroscopeImage.Load(PathOf(name));
        NucleusCenter[] centers = ReadCenters(Measure.DataPath($"nuclei/clumps/centers_{name}.csv"));
        byte[] mask = Array.ConvertAll(image.GetPixels(), value => (byte)(value != 0 ? 1 : 0));
        return new MarkedMask(name, mask, new MaskGrid(image.Width, image.Height), centers);
    }

    public static NucleusCenter[] ReadCenters(string path) =>
        [.. File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .Select(cells => new NucleusCenter(cells[0], cells[1]))];

    /// <summary>The same 2-D scene at another magnification, by the nearest pixel.</summary>
    public MarkedMask Resized(double factor)
    {
        var grid = new MaskGrid((int)(Grid.Width * factor), (int)(Grid.Height * factor));
        var mask = new byte[grid.Length];
        int[] columns = [.. Enumerable.Range(0, grid.Width).Select(x => (int)(x / factor))];
        for (int y = 0; y < grid.Height; y++)
        {
            int source = Grid.IndexOf(0, (int)(y / factor), 0);
            for (int x = 0; x < grid.Width; x++)
            {
                mask[(y * grid.Width) + x] = Mask[source + columns[x]];
            }
        }

        double shift = Math.Max(0, (factor - 1) / 2);
        return new MarkedMask(
            Name, mask, grid, [.. Centers.Select(at => new NucleusCenter((at.X * factor) + shift, (at.Y * factor) + shift))]);
    }

    public NucleusCenter[] Find(SplittingOptions options) =>
        [.. MaskSplitter.Split(new SplitRequest(Mask, Grid) { Options = options })
            .Nuclei.Select(at => new NucleusCenter(at.X, at.Y, at.Z))];

    public CenterComparison Compare(IEnumerable<NucleusCenter> found) =>
        NucleiScores.CompareCenters(Mask, Grid.Width, Grid.Height, found, Centers);
}
