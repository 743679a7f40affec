using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Filters;

/// <summary>Whole-number factors between a fine grid and a coarse one, and the moves from one to the other.</summary>
internal readonly record struct Binning(int X, int Y, int Z)
{
    public bool IsIdentity => X == 1 && Y == 1 && Z == 1;

    /// <summary>The largest bins that are no wider than a length, given in the unit of the spacing.</summary>
    public static Binning UpTo(double length, VoxelSpacing spacing, Extent extent) => new(
        (int)Math.Clamp(length / spacing.X, 1, extent.Width),
        (int)Math.Clamp(length / spacing.Y, 1, extent.Height),
        (int)Math.Clamp(length / spacing.Z, 1, extent.Depth));

    public VoxelSpacing Coarsen(VoxelSpacing spacing) => new(spacing.Z * Z, spacing.Y * Y, spacing.X * X);

    public Extent Coarsen(Extent extent) =>
        new((extent.Width + X - 1) / X, (extent.Height + Y - 1) / Y, (extent.Depth + Z - 1) / Z);

    /// <summary>Averages each bin. A bin at the far edge may be only partly filled.</summary>
    public Plane Shrink(Plane fine)
    {
        if (IsIdentity)
        {
            return fine;
        }

        Extent from = fine.Extent;
        var coarse = new Plane(Coarsen(from));
        var sum = new float[from.Width];
        for (int row = 0; row < coarse.Extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, coarse.Extent.Height);
            int slices = Math.Min(Z, from.Depth - (z * Z));
            int rows = Math.Min(Y, from.Height - (y * Y));
            Array.Clear(sum);
            for (int part = 0; part < slices * rows; part++)
            {
                TensorPrimitives.Add(sum, fine.Row((y * Y) + (part % rows), (z * Z) + (part / rows)), sum);
            }

            ShrinkRow(sum, slices * rows, coarse.Row(row));
        }

        return coarse;
    }

    /// <summary>Interpolates linearly between the bins' centres.</summary>
    public Plane Enlarge(Plane coarse, Extent extent)
    {
        if (IsIdentity)
        {
            return coarse;
        }

        Plane wide = Widen(coarse, extent.Width);
        var fine = new Plane(extent);
        var behind = new float[extent.Width];
        for (int row = 0; row < extent.Rows; row++)
        {
            (int y, float down) = Locate(row % extent.Height, Y);
            (int z, float deeper) = Locate(row / extent.Height, Z);
            TensorPrimitives.Lerp(wide.Row(y, z), wide.Row(y + 1, z), down, fine.Row(row));
            if (deeper > 0)
            {
                TensorPrimitives.Lerp(wide.Row(y, z + 1), wide.Row(y + 1, z + 1), down, behind);
                TensorPrimitives.Lerp(fine.Row(row), behind, deeper, fine.Row(row));
            }
        }

        return fine;
    }

    private static (int Bin, float Share) Locate(int position, int factor)
    {
        float place = Math.Max(0, ((position + 0.5f) / factor) - 0.5f);
        return ((int)place, place - (int)place);
    }

    private void ShrinkRow(ReadOnlySpan<float> sums, int rows, Span<float> target)
    {
        int factor = X;
        int whole = sums.Length / factor;
        float share = 1f / (rows * factor);
        for (int bin = 0, x = 0; bin < whole; bin++)
        {
            float total = 0;
            for (int end = x + factor; x < end; x++)
            {
                total += sums[x];
            }

            target[bin] = total * share;
        }

        if (whole < target.Length)
        {
            target[whole] = TensorPrimitives.Average(sums[(whole * factor)..]) / rows;
        }
    }

    private Plane Widen(Plane coarse, int width)
    {
        int factor = X;
        (int Bin, float Share)[] places = [.. Enumerable.Range(0, width).Select(x => Locate(x, factor))];
        var wide = new Plane(coarse.Extent with { Width = width });
        var padded = new float[coarse.Extent.Width + 2];
        for (int row = 0; row < wide.Extent.Rows; row++)
        {
            Plane.Pad(coarse.Row(row), padded);
            Span<float> target = wide.Row(row);
            for (int x = 0; x < target.Length; x++)
            {
                (int bin, float share) = places[x];
                target[x] = padded[bin + 1] + (share * (padded[bin + 2] - padded[bin + 1]));
            }
        }

        return wide;
    }
}
