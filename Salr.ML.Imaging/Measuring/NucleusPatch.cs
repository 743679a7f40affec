using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Salr.ML.Imaging.Filters;
using Salr.ML.Wells;

namespace Salr.ML.Imaging.Measuring;

/// <summary>A box of the image round one nucleus, in which it is measured. Lengths are in pixel widths.</summary>
internal sealed class NucleusPatch
{
    private readonly MaskObject _region;
    private readonly MaskGrid _grid;
    private float[]? _depth;
    private int[]? _pixels;

    /// <param name="region">The nucleus.</param>
    /// <param name="grid">The image's size and spacing.</param>
    /// <param name="margin">How far the box reaches past the nucleus, where the image does.</param>
    public NucleusPatch(MaskObject region, MaskGrid grid, double margin = 1)
    {
        _region = region;
        _grid = grid;
        Spacing = new VoxelSpacing(grid.AspectZ, grid.AspectY, 1);
        (Left, int width) = Reach(region.MinX, region.MaxX, margin, grid.Width);
        (Top, int height) = Reach(region.MinY, region.MaxY, margin / grid.AspectY, grid.Height);
        (Front, int depth) = Reach(region.MinZ, region.MaxZ, margin / grid.AspectZ, grid.Depth);
        Extent = new Extent(width, height, depth);
        Inside = new byte[Extent.Count];
        foreach (PixelRun run in region.Runs)
        {
            Inside.AsSpan(StartOf(run), run.Length).Fill(1);
        }
    }

    public Extent Extent { get; }

    public int Left { get; }

    public int Top { get; }

    public int Front { get; }

    public VoxelSpacing Spacing { get; }

    /// <summary>1 in the nucleus, and 0 elsewhere.</summary>
    public byte[] Inside { get; }

    /// <summary>The indices of the nucleus's pixels.</summary>
    public int[] Pixels => _pixels ??= ListPixels();

    /// <summary>Each of its pixels' distance to the nearest pixel outside it.</summary>
    public float[] Depth => _depth ??= Distances(Inside, inside: true);

    public double Radius => RadiusOf(_region, _grid);

    /// <summary>The radius of the disc or ball of the same size.</summary>
    public static double RadiusOf(MaskObject region, MaskGrid grid) => grid.Depth > 1
        ? Math.Cbrt(3 * region.Area * grid.VoxelVolume / (4 * Math.PI))
        : Math.Sqrt(region.Area * grid.VoxelVolume / Math.PI);

    /// <summary>Distances past <paramref name="reach"/> are given as that, which is quicker.</summary>
    public float[] Distances(byte[] mask, bool inside, double reach = double.PositiveInfinity) => Extent.IsStack
        ? DistanceTransform.Compute(mask, [Extent.Width, Extent.Height, Extent.Depth], [1, Spacing.Y, Spacing.Z], inside, reach)
        : DistanceTransform.Compute(mask, [Extent.Width, Extent.Height], [1, Spacing.Y], inside, reach);

    public (int X, int Y, int Z) PlaceOf(int index)
    {
        (int row, int x) = Math.DivRem(index, Extent.Width);
        (int z, int y) = Math.DivRem(row, Extent.Height);
        return (x, y, z);
    }

    /// <summary>Where a row of the box, counted through all its slices, starts in the image.</summary>
    public int RowStart(int row) => _grid.IndexOf(Left, Top + (row % Extent.Height), Front + (row / Extent.Height));

    /// <summary>A channel's values in the box, less a background.</summary>
    public Plane Read(Samples channel, double background)
    {
        var plane = new Plane(Extent);
        for (int row = 0; row < Extent.Rows; row++)
        {
            channel.CopyTo(RowStart(row), plane.Row(row));
        }

        TensorPrimitives.Subtract(plane.Values, (float)background, plane.Values);
        return plane;
    }

    /// <summary>The nucleus's pixels at which some values of the box are above a level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] PixelsAbove(float[] values, double level)
    {
        var found = new int[Pixels.Length];
        int count = 0;
        foreach (int pixel in Pixels)
        {
            found[count] = pixel;
            count += values[pixel] > level ? 1 : 0;
        }

        return found[..count];
    }

    private static (int Start, int Length) Reach(int lowest, int highest, double margin, int size)
    {
        int start = Math.Max(0, lowest - (int)Math.Ceiling(margin));
        return (start, Math.Min(size - 1, highest + (int)Math.Ceiling(margin)) - start + 1);
    }

    private int StartOf(PixelRun run) => Extent.IndexOf(run.X - Left, run.Y - Top, run.Z - Front);

    private int[] ListPixels()
    {
        var pixels = new int[_region.Area];
        int next = 0;
        foreach (PixelRun run in _region.Runs)
        {
            for (int pixel = StartOf(run), end = pixel + run.Length; pixel < end; pixel++)
            {
                pixels[next++] = pixel;
            }
        }

        return pixels;
    }
}
