using System.Numerics.Tensors;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>Reads a stack of cubic voxels as slices along each of its three axes.</summary>
internal static class StackReader
{
    public static Reading Read(Plane heights, float contrast, Stain stain)
    {
        Extent extent = heights.Extent;
        Axis x = new(extent.Width, 1), y = new(extent.Height, extent.Width), z = new(extent.Depth, extent.SliceCount);
        var inside = new Plane(extent);
        var depth = new Plane(extent);
        var deepest = new Plane(extent);
        Array.Fill(deepest.Values, float.MinValue);
        AddSlices(x, y, z);
        AddSlices(x, z, y);
        AddSlices(y, z, x);

        // The slices that run along a contact cannot see it, so the view that finds a voxel deepest is left out.
        TensorPrimitives.Subtract(depth.Values, deepest.Values, depth.Values);
        TensorPrimitives.Divide(depth.Values, 2, depth.Values);
        TensorPrimitives.Divide(inside.Values, 3, inside.Values);
        return new Reading(inside, depth, inside);

        void AddSlices(Axis across, Axis down, Axis through)
        {
            int[] places = [.. Enumerable.Range(0, across.Length * down.Length)
                .Select(i => (i % across.Length * across.Step) + (i / across.Length * down.Step))];
            for (int start = 0; start < through.Length * through.Step; start += through.Step)
            {
                using var scratch = new Scratch();
                Plane slice = Slice(heights, new Extent(across.Length, down.Length), places, start, through);
                Reading reading = NucleusNetwork.Read(slice, contrast, stain);
                for (int i = 0; i < places.Length; i++)
                {
                    int voxel = start + places[i];
                    inside.Values[voxel] += reading.Inside.Values[i];
                    depth.Values[voxel] += reading.Depth.Values[i];
                    deepest.Values[voxel] = Math.Max(deepest.Values[voxel], reading.Depth.Values[i]);
                }
            }
        }
    }

    /// <summary>A slice averaged with its two neighbours, which lessens the noise and blurs nothing within it.</summary>
    private static Plane Slice(Plane stack, Extent extent, int[] places, int start, Axis through)
    {
        int before = Math.Max(0, start - through.Step);
        int after = Math.Min((through.Length - 1) * through.Step, start + through.Step);
        float[] values = stack.Values;
        var slice = new Plane(extent);
        for (int i = 0; i < places.Length; i++)
        {
            slice.Values[i] = (values[before + places[i]] + values[start + places[i]] + values[after + places[i]]) / 3;
        }

        return slice;
    }

    private readonly record struct Axis(int Length, int Step);
}
