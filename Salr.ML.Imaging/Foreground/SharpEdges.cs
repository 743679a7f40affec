using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// A stack is read in averaged slices, which round a sharp edge outwards. Where the voxels themselves show a step, the outline
/// goes back to it, or the background would dim every measure of the nucleus.
/// </summary>
internal static class SharpEdges
{
    /// <summary>A step is a rise of this share of a typical nucleus from one voxel to the next.</summary>
    private const float LeastStep = 0.5f;

    /// <summary>
    /// A voxel lies at its foot if it differs from the background beside it by less than this share of the step.
    /// </summary>
    private const float Level = 0.1f;

    private const int Layers = 2;

    /// <summary>Clears the voxels of an outline that lie at the foot of a step.</summary>
    public static void Peel(int[] labels, Plane stack, float contrast)
    {
        for (int layer = 0; layer < Layers; layer++)
        {
            var feet = new List<int>();
            for (int voxel = 0; voxel < labels.Length; voxel++)
            {
                if (labels[voxel] != 0 && IsFoot(labels, stack, voxel, contrast))
                {
                    feet.Add(voxel);
                }
            }

            feet.ForEach(voxel => labels[voxel] = 0);
        }
    }

    private static bool IsFoot(int[] labels, Plane stack, int voxel, float contrast)
    {
        float[] values = stack.Values;
        Extent extent = stack.Extent;
        float highest = values[voxel];
        float nearestGround = float.MaxValue;
        foreach ((int step, int length) in
            (ReadOnlySpan<(int, int)>)[(1, extent.Width), (extent.Width, extent.Height), (extent.SliceCount, extent.Depth)])
        {
            int place = voxel / step % length;
            foreach (int neighbour in
                (ReadOnlySpan<int>)[place > 0 ? voxel - step : voxel, place + 1 < length ? voxel + step : voxel])
            {
                highest = Math.Max(highest, values[neighbour]);
                nearestGround = labels[neighbour] == 0
                    ? Math.Min(nearestGround, Math.Abs(values[voxel] - values[neighbour]))
                    : nearestGround;
            }
        }

        float rise = highest - values[voxel];
        return rise > LeastStep * contrast && nearestGround < Level * rise;
    }
}
