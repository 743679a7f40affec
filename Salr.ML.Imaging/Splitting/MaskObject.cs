using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>Pixels side by side in one row, from <paramref name="X"/> up to but not including <see cref="End"/>.</summary>
internal readonly record struct PixelRun(int X, int Y, int Z, int Length)
{
    public int End => X + Length;
}

/// <summary>One connected object, as runs in raster order. The bounds are inclusive.</summary>
internal sealed class MaskObject
{
    private readonly ArraySegment<PixelRun> _runs;

    public MaskObject(ArraySegment<PixelRun> runs)
    {
        _runs = runs;
        MinX = MinY = int.MaxValue;
        MinZ = runs[0].Z;
        MaxZ = runs[^1].Z;
        foreach (PixelRun run in Runs)
        {
            Area += run.Length;
            MinX = Math.Min(MinX, run.X);
            MaxX = Math.Max(MaxX, run.End - 1);
            MinY = Math.Min(MinY, run.Y);
            MaxY = Math.Max(MaxY, run.Y);
        }
    }

    public ReadOnlySpan<PixelRun> Runs => _runs;

    /// <summary>The number of pixels.</summary>
    public int Area { get; }

    public int MinX { get; }

    public int MaxX { get; }

    public int MinY { get; }

    public int MaxY { get; }

    public int MinZ { get; }

    public int MaxZ { get; }

    public Vector3 Centroid()
    {
        double x = 0;
        double y = 0;
        double z = 0;
        foreach (PixelRun run in Runs)
        {
            x += run.Length * (run.X + ((run.Length - 1) / 2.0));
            y += (double)run.Length * run.Y;
            z += (double)run.Length * run.Z;
        }

        return new Vector3((float)(x / Area), (float)(y / Area), (float)(z / Area));
    }

    /// <summary>Whether the object reaches a side of the grid. A single plane has no top or bottom.</summary>
    public bool TouchesEdge(MaskGrid grid) =>
        MinX == 0 || MinY == 0 || MaxX == grid.Width - 1 || MaxY == grid.Height - 1
        || (grid.Depth > 1 && (MinZ == 0 || MaxZ == grid.Depth - 1));

    /// <summary>Sets the object's pixels in an image.</summary>
    public void Fill<T>(Span<T> image, MaskGrid grid, T value)
    {
        foreach (PixelRun run in Runs)
        {
            image.Slice(grid.IndexOf(run), run.Length).Fill(value);
        }
    }
}
