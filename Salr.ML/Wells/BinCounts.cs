namespace Salr.ML.Wells;

/// <summary>
/// What a <see cref="BinCounter"/> counted. The counts are whole numbers, so those of a table's parts add exactly.
/// </summary>
/// <param name="Bins">The numbers of the bins that hold a row, in order.</param>
/// <param name="Counts">The weight in each.</param>
internal sealed record BinCounts(long[] Bins, long[] Counts)
{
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
