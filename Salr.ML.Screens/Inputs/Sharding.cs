using System.Numerics;

namespace Salr.ML.Screens.Inputs;

/// <summary>A place between two blocks of a table's files. A shard is the blocks from one cut up to the next.</summary>
internal readonly record struct Cut(int File, int Block);

/// <summary>Divides the input into shards of like size. Each is consecutive, so that the rows keep their order.</summary>
internal static class Sharding
{
    public const int MostShards = 10_000;

    private const int MostByDefault = 512;

    /// <summary>
    /// Shards grow alike in number and in size, which keeps both the merging and what a killed task loses small. A power of two
    /// shares out evenly on most machines. The number depends on no machine, so a run can be finished on another.
    /// </summary>
    /// <param name="seconds">Roughly how long one core would take over the input.</param>
    public static int DefaultCount(double seconds) =>
        (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(Math.Ceiling(Math.Sqrt(seconds)), 1, MostByDefault));

    /// <summary>The first piece of each shard, followed by the number of pieces. No shard is without a piece.</summary>
    public static int[] Divide(IReadOnlyList<long> sizes, int wanted)
    {
        int shards = Math.Min(wanted, sizes.Count);
        var starts = new int[shards + 1];
        double left = sizes.Sum(size => (double)size);
        for (int shard = 0, piece = 0; shard < shards; shard++)
        {
            // The share is of what is left, so that a huge piece does not starve the shards after it.
            int later = shards - shard - 1;
            double share = left / (later + 1);
            double taken = sizes[piece++];
            while (piece < sizes.Count - later && (later == 0 || taken + (sizes[piece] / 2.0) <= share))
            {
                taken += sizes[piece++];
            }

            left -= taken;
            starts[shard + 1] = piece;
        }

        return starts;
    }
}
