using System.Runtime.InteropServices;
using Salr.ML.Imaging.Filters;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Imaging.Foreground;

/// <summary>
/// Divides a reading's foreground where its depth dips between two peaks. The network has weighed dark lines, notches and
/// size in that depth, so a line across one smooth ellipse leaves no dip.
/// </summary>
internal static class Pieces
{
    // Two peaks are one nucleus if the pass between them reaches this share of the lower. More gives more cuts.
    private const float HighestPass = 0.7f;

    // A true nucleus's depth peaks at 1, so the peak is about the chance that a piece is one.
    private const float LowestPeak = 0.5f;

    /// <summary>Numbers each voxel's piece, from 1 up to at most the count, and leaves the background at 0.</summary>
    public static int[] Label(Reading reading, out int count)
    {
        int[] labels = Basins.Label(reading.Depth, reading.Inside, out count);
        var peaks = new float[count + 1];
        Array.Fill(peaks, float.MinValue);
        Dictionary<(int, int), float> passes = Survey(labels, reading.Depth, peaks);
        peaks = Array.ConvertAll(peaks, Reading.ShareOf);

        var pieces = new DisjointSets(count + 1);
        foreach (((int first, int second), float pass) in passes.OrderByDescending(entry => entry.Value))
        {
            (float one, float other) = (peaks[pieces.Find(first)], peaks[pieces.Find(second)]);
            if (Reading.ShareOf(pass) > HighestPass * Math.Min(one, other) || Math.Min(one, other) < LowestPeak)
            {
                pieces.Join(first, second);
                peaks[pieces.Find(first)] = Math.Max(one, other);
            }
        }

        int[] renamed =
            [.. Enumerable.Range(0, count + 1).Select(pieces.Find).Select(piece => peaks[piece] < LowestPeak ? 0 : piece)];
        foreach (ref int label in labels.AsSpan())
        {
            label = renamed[label];
        }

        return labels;
    }

    /// <summary>Finds each basin's peak, and the highest pass between each two that touch.</summary>
    private static Dictionary<(int, int), float> Survey(int[] labels, Plane depth, float[] peaks)
    {
        Extent extent = depth.Extent;
        float[] values = depth.Values;
        var passes = new Dictionary<(int, int), float>();
        for (int row = 0, i = 0; row < extent.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, extent.Height);
            for (int x = 0; x < extent.Width; x++, i++)
            {
                if (labels[i] != 0)
                {
                    peaks[labels[i]] = Math.Max(peaks[labels[i]], values[i]);
                    Meet(i, x > 0 ? i - 1 : i);
                    Meet(i, y > 0 ? i - extent.Width : i);
                    Meet(i, z > 0 ? i - extent.SliceCount : i);
                }
            }
        }

        return passes;

        void Meet(int i, int j)
        {
            if (labels[j] != 0 && labels[j] != labels[i])
            {
                (int, int) pair = (Math.Min(labels[i], labels[j]), Math.Max(labels[i], labels[j]));
                ref float pass = ref CollectionsMarshal.GetValueRefOrAddDefault(passes, pair, out bool isKnown);
                pass = Math.Max(isKnown ? pass : float.MinValue, Math.Min(values[i], values[j]));
            }
        }
    }
}
