using System.Numerics;
using Salr.ML.Wells;

namespace Salr.ML.Imaging;

/// <summary>
/// One object alone in its padded box, at every pixel or at every few. Positions are measured from the box's first
/// cell, in the image's pixel widths along every axis.
/// </summary>
internal sealed class Patch
{
    private const int Padding = DistanceWell.Padding;

    /// <summary>A hole of fewer cells has no shape to judge.</summary>
    private const int SmallestShapedHole = 16;

    private readonly (int X, int Y, int Z) _step;
    private readonly (int X, int Y, int Z) _origin;

    /// <summary>
    /// Copies an object into cells that are at most <paramref name="cellSize"/> pixel widths, or one pixel, a side.
    /// </summary>
    public Patch(MaskObject clump, MaskGrid image, Window view, double cellSize)
    {
        int paddingZ = image.Depth > 1 ? Padding : 0;
        _step = (StepOf(cellSize), StepOf(cellSize / image.AspectY), image.Depth > 1 ? StepOf(cellSize / image.AspectZ) : 1);
        _origin = (clump.MinX - (Padding * _step.X), clump.MinY - (Padding * _step.Y), clump.MinZ - (paddingZ * _step.Z));
        Grid = new MaskGrid(
            ((clump.MaxX - _origin.X) / _step.X) + 1 + Padding,
            ((clump.MaxY - _origin.Y) / _step.Y) + 1 + Padding,
            ((clump.MaxZ - _origin.Z) / _step.Z) + 1 + paddingZ,
            _step.X,
            _step.Y * image.AspectY,
            _step.Z * image.AspectZ);
        Spacing = new Vector3((float)Grid.SpacingX, (float)Grid.SpacingY, (float)Grid.SpacingZ);
        Offset = new Vector3(_origin.X, (float)(_origin.Y * image.AspectY), (float)(_origin.Z * image.AspectZ));
        View = new Window(
            FirstCell(view.MinX - _origin.X, _step.X),
            FirstCell(view.MinY - _origin.Y, _step.Y),
            FirstCell(view.MinZ - _origin.Z, _step.Z),
            Math.Min(Grid.Width - 1, (view.MaxX - _origin.X) / _step.X),
            Math.Min(Grid.Height - 1, (view.MaxY - _origin.Y) / _step.Y),
            Math.Min(Grid.Depth - 1, (view.MaxZ - _origin.Z) / _step.Z));
        Inside = new byte[Grid.Length];
        Draw(clump);
    }

    public MaskGrid Grid { get; }

    /// <summary>1 in the object and 0 outside.</summary>
    public byte[] Inside { get; }

    /// <summary>The cells that the image shows.</summary>
    public Window View { get; }

    public Vector3 Spacing { get; }

    /// <summary>The position of the first cell in the image.</summary>
    public Vector3 Offset { get; }

    /// <summary>The area or volume of a cell.</summary>
    public float CellVolume => Spacing.X * Spacing.Y * (Grid.Depth > 1 ? Spacing.Z : 1);

    public Vector3 PositionOf(int index) =>
        new Vector3(index % Grid.Width, index / Grid.Width % Grid.Height, index / (Grid.Width * Grid.Height)) * Spacing;

    /// <summary>The cell nearest to a position.</summary>
    public int IndexOf(Vector3 position)
    {
        var last = new Vector3(Grid.Width - 1, Grid.Height - 1, Grid.Depth - 1);
        Vector3 cell = Vector3.Clamp(Vector3.Round(position / Spacing), Vector3.Zero, last);
        return Grid.IndexOf((int)cell.X, (int)cell.Y, (int)cell.Z);
    }

    /// <summary>The number of cells along each of the two or three axes.</summary>
    public int[] Shape => Grid.Depth > 1 ? [Grid.Width, Grid.Height, Grid.Depth] : [Grid.Width, Grid.Height];

    /// <summary>The shortest side of a cell.</summary>
    public float Unit => Math.Min(Math.Min(Spacing.X, Spacing.Y), Grid.Depth > 1 ? Spacing.Z : float.MaxValue);

    /// <summary>A cell's sides along each of the two or three axes, in the given unit.</summary>
    public double[] Sides(double unit) => [.. Enumerable.Range(0, Grid.Dimensions).Select(axis => Spacing[axis] / unit)];

    /// <summary>Each cell's distance to the background.</summary>
    public float[] Depths() => DistanceTransform.Compute(Inside, Shape, Sides(1), inside: true);

    /// <summary>
    /// Each cell's distance to the background that is in view. A nucleus that the edge cuts is then as deep as a whole one,
    /// and deepest at the edge, so that it holds particles of its own.
    /// </summary>
    public float[] DepthsPastEdge()
    {
        if (View == Window.Of(Grid))
        {
            return Depths();
        }

        var continued = new byte[Grid.Length];
        Array.Fill(continued, (byte)1);
        for (int z = View.MinZ; z <= View.MaxZ; z++)
        {
            for (int y = View.MinY; y <= View.MaxY; y++)
            {
                int start = Grid.IndexOf(View.MinX, y, z);
                Inside.AsSpan(start, View.MaxX - View.MinX + 1).CopyTo(continued.AsSpan(start));
            }
        }

        if (!continued.Contains((byte)0))
        {
            return Depths();
        }

        float[] depths = DistanceTransform.Compute(continued, Shape, Sides(1), inside: true);
        for (int cell = 0; cell < depths.Length; cell++)
        {
            depths[cell] *= Inside[cell];
        }

        return depths;
    }

    /// <summary>The enclosed regions of background.</summary>
    public MaskObject[] Holes() => ConnectedComponents.Background(Inside, Grid)[1..];

    /// <summary>Fills the holes of fewer than so many of the image's pixels, with a limit of their own for round ones.</summary>
    public void FillHoles(double smallestKept, double smallestRoundKept)
    {
        foreach (MaskObject hole in Holes())
        {
            if (PixelsOf(hole) < (IsRound(hole) ? smallestRoundKept : smallestKept))
            {
                hole.Fill<byte>(Inside, Grid, 1);
            }
        }
    }

    /// <summary>A gap between nuclei has hollow sides, and fills little of its box. A nucleolus is round.</summary>
    private bool IsRound(MaskObject hole) =>
        hole.Area >= SmallestShapedHole && hole.Area > (Grid.Depth > 1 ? 0.42 : 0.66) * Window.Of(hole).Volume;

    private double PixelsOf(MaskObject cells) => (double)cells.Area * _step.X * _step.Y * _step.Z;

    private static int StepOf(double pixels) => (int)Math.Clamp(pixels, 1, 1 << 20);

    private static int FirstCell(int pixel, int step) => (Math.Max(0, pixel) + step - 1) / step;

    private void Draw(MaskObject clump)
    {
        foreach (PixelRun run in clump.Runs)
        {
            (int y, int offY) = Math.DivRem(run.Y - _origin.Y, _step.Y);
            (int z, int offZ) = Math.DivRem(run.Z - _origin.Z, _step.Z);
            if (offY == 0 && offZ == 0)
            {
                int start = FirstCell(run.X - _origin.X, _step.X);
                Inside.AsSpan(Grid.IndexOf(start, y, z), FirstCell(run.End - _origin.X, _step.X) - start).Fill(1);
            }
        }
    }
}
