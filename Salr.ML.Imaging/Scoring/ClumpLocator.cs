namespace Salr.ML.Imaging;

/// <summary>Tells which of a mask's clumps a point lies in, or nearest to.</summary>
internal sealed class ClumpLocator
{
    private readonly PixelRun[] _runs;
    private readonly int[] _clumps;
    private readonly int[] _starts;
    private readonly MaskGrid _grid;

    public ClumpLocator(ReadOnlySpan<byte> mask, MaskGrid grid)
    {
        _grid = grid;
        _runs = [.. ConnectedComponents.FindRuns(mask, grid, foreground: true)];
        _starts = Array.ConvertAll(_runs, grid.IndexOf);
        _clumps = ConnectedComponents.Pieces(_runs, null, acrossCorners: true, out int count);
        Count = count;
    }

    public int Count { get; }

    /// <summary>The clump's place in raster order, from 0. Errors blame the argument <paramref name="name"/>.</summary>
    public int Locate(NucleusCenter point, string name)
    {
        if (!double.IsFinite(point.X + point.Y + point.Z))
        {
            throw new ArgumentException($"Centres must be finite, but one is {point}.", name);
        }

        if (Count == 0)
        {
            throw new ArgumentException("There are centres, but the mask is empty, so they belong to no clump.", name);
        }

        int pixel = _grid.IndexOf(Nearest(point.X, _grid.Width), Nearest(point.Y, _grid.Height), Nearest(point.Z, _grid.Depth));
        int found = Array.BinarySearch(_starts, pixel);
        int run = found >= 0 ? found : ~found - 1;
        bool inside = run >= 0 && pixel < _starts[run] + _runs[run].Length;
        return _clumps[inside ? run : Enumerable.Range(0, _runs.Length).MinBy(other => SquaredDistance(_runs[other], point))];
    }

    private static int Nearest(double coordinate, int size) => (int)Math.Clamp(Math.Round(coordinate), 0, size - 1);

    private static double SquaredDistance(PixelRun run, NucleusCenter point)
    {
        double x = point.X - Math.Clamp(point.X, run.X, run.End - 1);
        return (x * x) + ((point.Y - run.Y) * (point.Y - run.Y)) + ((point.Z - run.Z) * (point.Z - run.Z));
    }
}
