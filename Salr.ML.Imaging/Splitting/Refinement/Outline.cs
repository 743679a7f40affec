using System.Numerics;
using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging;

/// <summary>A place on an outline, which stands for <paramref name="Extent"/> of its length or area.</summary>
/// <param name="Position">Where it lies.</param>
/// <param name="Normal">The outward direction.</param>
/// <param name="Extent">Its share of the outline.</param>
/// <param name="Concavity">How far the share of object around it exceeds a half: positive in a notch.</param>
internal readonly record struct OutlinePoint(Vector3 Position, Vector3 Normal, float Extent, float Concavity);

/// <summary>
/// Samples the outline of a 2-D or 3-D object as the half-level of its blurred mask, which is free of the pixels'
/// steps.
/// </summary>
internal static class Outline
{
    /// <summary>The blur that places the outline, in radii. More hides rough edges, and shallow notches with them.</summary>
    private const float FineBlur = 0.06f;

    /// <summary>The blur that measures concavity, in radii: the size of notch that is seen best.</summary>
    private const float CoarseBlur = 0.17f;

    /// <summary>The least blurs, in cells, below which the steps show.</summary>
    private const float LeastFineBlur = 0.8f;
    private const float LeastCoarseBlur = 1.3f;

    /// <summary>Points on every <paramref name="stride"/>th line of cells, for nuclei of about the given radius.</summary>
    public static OutlinePoint[] Sample(Patch patch, float radius, (int X, int Y, int Z) stride)
    {
        MaskGrid grid = patch.Grid;
        float cell = Math.Min(patch.Spacing.X, patch.Spacing.Y);
        float[] mask = ContinueBeyondView(patch);
        float[] fine = Gaussian.BlurPatch(mask, grid, Math.Max(LeastFineBlur * cell, FineBlur * radius));
        float[] coarse = Gaussian.BlurPatch(mask, grid, Math.Max(LeastCoarseBlur * cell, CoarseBlur * radius));
        Vector3 pitch = patch.Spacing * new Vector3(stride.X, stride.Y, stride.Z);
        float volume = pitch.X * pitch.Y * (grid.Depth > 1 ? pitch.Z : 1);
        var points = new List<OutlinePoint>();
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            int step = axis switch { 0 => 1, 1 => grid.Width, _ => grid.Width * grid.Height };
            foreach (int index in Crossings(patch, fine, axis, step, stride))
            {
                float along = (0.5f - fine[index]) / (fine[index + step] - fine[index]);
                Vector3 slope = Vector3.Lerp(Gradient(patch, fine, index), Gradient(patch, fine, index + step), along);
                Vector3 size = Vector3.Abs(slope);

                // Each piece of outline is taken along the axis that crosses it most squarely.
                if (size[axis] > 0 && size[axis] >= Math.Max(size.X, Math.Max(size.Y, size.Z)))
                {
                    Vector3 normal = -Vector3.Normalize(slope);
                    points.Add(new OutlinePoint(
                        Vector3.Lerp(patch.PositionOf(index), patch.PositionOf(index + step), along),
                        normal,
                        volume / pitch[axis] / Math.Abs(normal[axis]),
                        float.Lerp(coarse[index], coarse[index + step], along) - 0.5f));
                }
            }
        }

        return [.. points];
    }

    /// <summary>The cells in view after which the level passes a half along an axis.</summary>
    private static List<int> Crossings(Patch patch, float[] level, int axis, int step, (int X, int Y, int Z) stride)
    {
        MaskGrid grid = patch.Grid;
        Window view = patch.View;
        int rimZ = grid.Depth > 1 ? 1 : 0;
        int lastX = Math.Min(view.MaxX, grid.Width - 2) - (axis == 0 ? 1 : 0);
        int lastY = Math.Min(view.MaxY, grid.Height - 2) - (axis == 1 ? 1 : 0);
        int lastZ = Math.Min(view.MaxZ, grid.Depth - 1 - rimZ) - (axis == 2 ? 1 : 0);
        int stepX = axis == 0 ? 1 : stride.X;
        var crossings = new List<int>();
        for (int z = Math.Max(view.MinZ, rimZ); z <= lastZ; z += axis == 2 ? 1 : stride.Z)
        {
            for (int y = Math.Max(view.MinY, 1); y <= lastY; y += axis == 1 ? 1 : stride.Y)
            {
                int row = grid.IndexOf(0, y, z);
                for (int index = row + Math.Max(view.MinX, 1); index <= row + lastX; index += stepX)
                {
                    if (level[index] > 0.5f != level[index + step] > 0.5f)
                    {
                        crossings.Add(index);
                    }
                }
            }
        }

        return crossings;
    }

    private static Vector3 Gradient(Patch patch, float[] level, int index)
    {
        int row = patch.Grid.Width;
        int plane = patch.Grid.Depth > 1 ? row * patch.Grid.Height : 0;
        var differences = new Vector3(
            level[index + 1] - level[index - 1], level[index + row] - level[index - row],
                level[index + plane] - level[index - plane]);
        return differences / patch.Spacing;
    }

    /// <summary>The mask, with the last cells in view repeated outwards, so that the image's edge bends no outline.</summary>
    private static float[] ContinueBeyondView(Patch patch)
    {
        MaskGrid grid = patch.Grid;
        Window view = patch.View;
        var mask = new float[grid.Length];
        TensorPrimitives.ConvertChecked<byte, float>(patch.Inside, mask);
        if (view == Window.Of(grid))
        {
            return mask;
        }

        for (int z = 0; z < grid.Depth; z++)
        {
            for (int y = 0; y < grid.Height; y++)
            {
                Span<float> row = mask.AsSpan(grid.IndexOf(0, y, z), grid.Width);
                int source = grid.IndexOf(0, Math.Clamp(y, view.MinY, view.MaxY), Math.Clamp(z, view.MinZ, view.MaxZ));
                mask.AsSpan(source, grid.Width).CopyTo(row);
                row[..view.MinX].Fill(row[view.MinX]);
                row[view.MaxX..].Fill(row[view.MaxX]);
            }
        }

        return mask;
    }
}
