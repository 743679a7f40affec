namespace Salr.ML.Imaging;

/// <summary>A box of pixels, with inclusive bounds. Where it is all that is in view, its sides are no real outline.</summary>
internal readonly record struct Window(int MinX, int MinY, int MinZ, int MaxX, int MaxY, int MaxZ)
{
    public long Volume => (MaxX - MinX + 1L) * (MaxY - MinY + 1L) * (MaxZ - MinZ + 1L);

    public static Window Of(MaskGrid grid) => new(0, 0, 0, grid.Width - 1, grid.Height - 1, grid.Depth - 1);

    public static Window Of(MaskObject clump) => new(clump.MinX, clump.MinY, clump.MinZ, clump.MaxX, clump.MaxY, clump.MaxZ);

    /// <summary>The window with a margin of so many pixel widths, as far as the image goes.</summary>
    public Window Grown(double margin, MaskGrid grid)
    {
        (double x, double y, double z) = (margin, margin / grid.AspectY, margin / grid.AspectZ);
        return new Window(
            (int)Math.Max(0, MinX - x),
            (int)Math.Max(0, MinY - y),
            (int)Math.Max(0, MinZ - z),
            (int)Math.Min(grid.Width - 1, MaxX + x),
            (int)Math.Min(grid.Height - 1, MaxY + y),
            (int)Math.Min(grid.Depth - 1, MaxZ + z));
    }

    /// <summary>
    /// The parts of an object that lie in the window. Each row is found by bisection, so the object's size hardly
    /// counts.
    /// </summary>
    public MaskObject[] Crop(MaskObject clump)
    {
        ReadOnlySpan<PixelRun> runs = clump.Runs;
        var cropped = new List<PixelRun>();
        for (int z = MinZ; z <= MaxZ; z++)
        {
            for (int y = MinY; y <= MaxY; y++)
            {
                for (int i = ~runs.BinarySearch(new Pixel(MinX, y, z)); i < runs.Length; i++)
                {
                    if (runs[i].Z != z || runs[i].Y != y || runs[i].X > MaxX)
                    {
                        break;
                    }

                    int start = Math.Max(runs[i].X, MinX);
                    cropped.Add(new PixelRun(start, y, z, Math.Min(runs[i].End, MaxX + 1) - start));
                }
            }
        }

        return ConnectedComponents.Connect([.. cropped], acrossCorners: true);
    }

    /// <summary>Sorts after every run that ends before it, and before all others.</summary>
    private readonly record struct Pixel(int X, int Y, int Z) : IComparable<PixelRun>
    {
        public int CompareTo(PixelRun other) =>
            (Z != other.Z ? Z > other.Z : Y != other.Y ? Y > other.Y : X >= other.End) ? 1 : -1;
    }
}
