using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>
/// Priority sampling (Duffield, Lund and Thorup, 2007): keeps a fixed number of rows, each with a chance in proportion
/// to its importance, and reweights them. A row's draw is a hash of its id, so threads may offer rows in any order.
/// </summary>
internal sealed class PrioritySampler(int capacity, ulong salt)
{
    private readonly Lock _lock = new();
    private readonly Stack<double[]> _spare = new();
    private readonly double[] _ranks = new double[(2 * capacity) + 1];
    private readonly Entry[] _entries = new Entry[(2 * capacity) + 1];
    private int _count;
    private double _cutoff = double.PositiveInfinity;

    /// <summary>Uniform in (0, 1), and the same for a row in every pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(ulong id) => SeededRandom.ToUnit(SeededRandom.Mix(id + salt)) + 1e-17;

    /// <summary>False if a row of this importance would surely be turned away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MightKeep(double draw, double importance) => draw < importance * Volatile.Read(ref _cutoff);

    public void Offer(ReadOnlySpan<double> row, double weight, double draw, double importance)
    {
        lock (_lock)
        {
            double[] copy = _spare.TryPop(out double[]? spare) ? spare : new double[row.Length];
            row.CopyTo(copy);
            _ranks[_count] = draw / importance;
            _entries[_count++] = new Entry(copy, weight, importance);
            if (_count == _entries.Length)
            {
                Trim();
            }
        }
    }

    /// <summary>The sample, in an order that depends on the rows' values alone.</summary>
    public RowSample Finish()
    {
        Trim();
        Entry[] kept = _entries[.._count];
        ulong[] keys = [.. kept.Select(Fingerprint)];
        Array.Sort(keys, kept);
        return new RowSample(
            [.. kept.Select(entry => entry.Row)],
            [.. kept.Select(entry => entry.Weight / Math.Min(1, entry.Importance * _cutoff))]);
    }

    private static ulong Fingerprint(Entry entry)
    {
        ulong hash = BitConverter.DoubleToUInt64Bits(entry.Weight);
        foreach (double value in entry.Row)
        {
            hash = SeededRandom.Mix(hash + BitConverter.DoubleToUInt64Bits(value));
        }

        return hash;
    }

    private void Trim()
    {
        if (_count <= capacity)
        {
            return;
        }

        double cutoff = MathNet.Numerics.Statistics.ArrayStatistics.OrderStatisticInplace(_ranks[.._count], capacity + 1);
        int kept = 0;
        for (int i = 0; i < _count; i++)
        {
            if (_ranks[i] < cutoff)
            {
                _ranks[kept] = _ranks[i];
                _entries[kept++] = _entries[i];
            }
            else
            {
                _spare.Push(_entries[i].Row);
            }
        }

        _count = kept;
        Volatile.Write(ref _cutoff, Math.Min(_cutoff, cutoff));
    }

    private readonly record struct Entry(double[] Row, double Weight, double Importance);
}
