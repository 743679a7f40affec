using System.Runtime.CompilerServices;

namespace Salr.ML.Wells;

/// <summary>
/// What a <see cref="BinCounter"/> counted. The counts are whole numbers, so those of a table's parts add exactly.
/// </summary>
/// <param name="Bins">The numbers of the bins that hold a row, in order.</param>
/// <param name="Counts">The weight in each.</param>
internal sealed record BinCounts(long[] Bins, long[] Counts)
{
    /// <summary>What all the rows count for together.</summary>
    public const double WholeWeight = 1L << 52;

    /// <summary>The counts as shares of the total weight, smoothed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DensityGrid ToGrid(GridFrame frame, int limitMegabytes, Workers workers)
    {
        long length = frame.Shape[0];
        List<int> lines = [];
        Dictionary<int, int> firstOfLine = [];
        for (int index = 0; index < Bins.Length; index++)
        {
            if (lines.Count == 0 || Bins[index] >= (lines[^1] + 1) * length)
            {
                lines.Add((int)(Bins[index] / length));
                firstOfLine[lines[^1]] = index;
            }
        }

        return new DensityGrid(frame, lines, limitMegabytes, WriteShares, workers);

        void WriteShares(int line, Span<float> shares)
        {
            shares.Clear();
            for (int index = firstOfLine[line]; index < Bins.Length && Bins[index] < (line + 1) * length; index++)
            {
                shares[(int)(Bins[index] - (line * length))] = Counts[index] * (float)(1 / WholeWeight);
            }
        }
    }

    public BinCounts Merge(BinCounts other)
    {
        List<long> bins = [];
        List<long> counts = [];
        for (int own = 0, more = 0; own < Bins.Length || more < other.Bins.Length;)
        {
            long bin = Math.Min(BinAt(own), other.BinAt(more));
            bins.Add(bin);
            counts.Add((BinAt(own) == bin ? Counts[own++] : 0) + (other.BinAt(more) == bin ? other.Counts[more++] : 0));
        }

        return new BinCounts([.. bins], [.. counts]);
    }

    private long BinAt(int index) => index < Bins.Length ? Bins[index] : long.MaxValue;
}
