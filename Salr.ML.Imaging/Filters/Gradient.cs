using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Filters;

/// <summary>Slopes by central differences.</summary>
internal static class Gradient
{
    /// <summary>The squared length of the gradient, per unit of the spacing.</summary>
    public static Plane Squared(Plane source, VoxelSpacing spacing)
    {
        Extent extent = source.Extent;
        var squared = new Plane(extent);
        var padded = new float[extent.Width + 2];
        var slope = new float[extent.Width];
        for (int row = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            Plane.Pad(source.Row(row), padded);
            AddSquare(padded.AsSpan(2), padded.AsSpan(0, extent.Width), spacing.X, slope, squared.Row(row));
            AddSquare(source.Row(y + 1, z), source.Row(y - 1, z), spacing.Y, slope, squared.Row(row));
            if (extent.IsStack)
            {
                AddSquare(source.Row(y, z + 1), source.Row(y, z - 1), spacing.Z, slope, squared.Row(row));
            }
        }

        return squared;
    }

    private static void AddSquare(
        ReadOnlySpan<float> after, ReadOnlySpan<float> before, double step, Span<float> slope, Span<float> sum)
    {
        TensorPrimitives.Subtract(after, before, slope);
        TensorPrimitives.Multiply(slope, (float)(0.5 / step), slope);
        TensorPrimitives.MultiplyAdd(slope, slope, sum, sum);
    }
}
