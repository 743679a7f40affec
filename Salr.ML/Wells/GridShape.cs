namespace Salr.ML.Wells;

/// <summary>Index arithmetic for dense grids of any dimension, whose first axis runs fastest.</summary>
internal static class GridShape
{
    public static int[] Strides(ReadOnlySpan<int> shape)
    {
        var strides = new int[shape.Length];
        int stride = 1;
        for (int axis = 0; axis < shape.Length; axis++)
        {
            strides[axis] = stride;
            stride = checked(stride * shape[axis]);
        }

        return strides;
    }

    /// <summary>The index of the first cell of every line along an axis.</summary>
    public static IEnumerable<int> LineStarts(int cells, int length, int stride)
    {
        for (int slab = 0; slab < cells; slab += length * stride)
        {
            for (int offset = 0; offset < stride; offset++)
            {
                yield return slab + offset;
            }
        }
    }

    public static float[] Coordinates(int index, ReadOnlySpan<int> shape)
    {
        var coordinates = new float[shape.Length];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            (index, int along) = Math.DivRem(index, shape[axis]);
            coordinates[axis] = along;
        }

        return coordinates;
    }
}
