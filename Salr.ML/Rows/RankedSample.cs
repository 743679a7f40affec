namespace Salr.ML.Rows;

/// <summary>
/// What a <see cref="PrioritySampler"/> kept, with the ranks by which it chose. Those of two sets of rows merge into exactly
/// what one sampler would have kept of both.
/// </summary>
/// <param name="Capacity">The most rows to keep.</param>
/// <param name="Columns">The number of values in a row.</param>
/// <param name="Cutoff">The lowest rank that was turned away, or infinity.</param>
/// <param name="Ranks">Each row's draw over its importance.</param>
/// <param name="Weights">Each row's own weight.</param>
/// <param name="Importances">Each row's weight times its boost.</param>
/// <param name="Values">The rows, one after another.</param>
internal sealed record RankedSample(
    int Capacity, int Columns, double Cutoff, double[] Ranks, double[] Weights, double[] Importances, double[] Values)
{
    public RankedSample Merge(RankedSample other)
    {
        if (other.Ranks.Length == 0)
        {
            return this;
        }

        var sampler = new PrioritySampler(Capacity, Columns, salt: 0);
        sampler.Offer(this);
        sampler.Offer(other);
        return sampler.Ranked();
    }

    /// <summary>The rows, reweighted, in an order that depends on their values alone.</summary>
    public RowSample Finish()
    {
        int[] order = [.. Enumerable.Range(0, Ranks.Length)];
        Array.Sort(Array.ConvertAll(order, Fingerprint), order);
        return new RowSample(
            Array.ConvertAll(order, index => Row(index).ToArray()),
            Array.ConvertAll(order, index => Weights[index] / Math.Min(1, Importances[index] * Cutoff)));
    }

    public ReadOnlySpan<double> Row(int index) => Values.AsSpan(index * Columns, Columns);

    private ulong Fingerprint(int index)
    {
        ulong hash = BitConverter.DoubleToUInt64Bits(Weights[index]);
        foreach (double value in Row(index))
        {
            hash = SeededRandom.Mix(hash + BitConverter.DoubleToUInt64Bits(value));
        }

        return hash;
    }
}
