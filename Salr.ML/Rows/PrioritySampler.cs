using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Salr.ML.Rows;

/// <summary>
/// Priority sampling (Duffield, Lund and Thorup, 2007): keeps a fixed number of rows, each with a chance in proportion
/// to its importance, and reweights them. A row's draw is a hash of its id, so threads may offer rows in any order.
/// </summary>
internal sealed class PrioritySampler(int capacity, int columns, ulong salt)
{
    private readonly Lock _lock = new();
    private Entry[] _entries = [];
    private double[] _values = [];
    private int _count;
    private double _cutoff = double.PositiveInfinity;

    /// <summary>Offers a block's usable rows. A row's importance is its weight, times its boost if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(RowBlock block, ReadOnlySpan<float> boosts)
    {
        // Nearly every row is turned away, which needs no lock: the cutoff only falls.
        double cutoff = Volatile.Read(ref _cutoff);
        Span<int> hopeful = stackalloc int[block.Count];
        int count = 0;
        for (int row = 0; row < block.Count; row++)
        {
            hopeful[count] = row;
            count += Draw(block.Ids[row]) < Importance(block, boosts, row) * cutoff ? 1 : 0;
        }

        lock (_lock)
        {
            foreach (int row in hopeful[..count])
            {
                if (block.IsUsable(row))
                {
                    double importance = Importance(block, boosts, row);
                    Keep(block.Row(row), new Entry(Draw(block.Ids[row]) / importance, block.Weights[row], importance));
                }
            }
        }
    }

    /// <summary>Offers what another sampler kept of other rows. No other thread may be offering.</summary>
    public void Offer(RankedSample other)
    {
        for (int row = 0; row < other.Ranks.Length; row++)
        {
            if (other.Ranks[row] < _cutoff)
            {
                Keep(other.Row(row), new Entry(other.Ranks[row], other.Weights[row], other.Importances[row]));
            }
        }

        _cutoff = Math.Min(_cutoff, other.Cutoff);
    }

    /// <summary>The rows kept so far, in a form that merges.</summary>
    public RankedSample Ranked()
    {
        Trim();
        Entry[] kept = _entries[.._count];
        return new RankedSample(
            capacity,
            columns,
            _cutoff,
            Array.ConvertAll(kept, entry => entry.Rank),
            Array.ConvertAll(kept, entry => entry.Weight),
            Array.ConvertAll(kept, entry => entry.Importance),
            _values[..(_count * columns)]);
    }

    /// <inheritdoc cref="RankedSample.Finish"/>
    public RowSample Finish() => Ranked().Finish();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Importance(RowBlock block, ReadOnlySpan<float> boosts, int row) =>
        boosts.IsEmpty ? block.Weights[row] : block.Weights[row] * boosts[row];

    /// <summary>Uniform in (0, 1), and the same for a row whichever thread meets it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Draw(ulong id) => SeededRandom.ToUnit(SeededRandom.Mix(id + salt)) + 1e-17;

    private Span<double> Row(int index) => _values.AsSpan(index * columns, columns);

    private void Keep(ReadOnlySpan<double> row, Entry entry)
    {
        if (_count == _entries.Length)
        {
            MakeRoom();
        }

        row.CopyTo(Row(_count));
        _entries[_count++] = entry;
    }

    /// <summary>Grows to twice the capacity, and from then on drops the worse half.</summary>
    private void MakeRoom()
    {
        if (_count == 2 * capacity)
        {
            Trim();
            return;
        }

        Array.Resize(ref _entries, Math.Min(2 * capacity, Math.Max(256, 16 * _count)));
        Array.Resize(ref _values, _entries.Length * columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trim()
    {
        if (_count <= capacity)
        {
            return;
        }

        var ranks = new double[_count];
        for (int i = 0; i < ranks.Length; i++)
        {
            ranks[i] = _entries[i].Rank;
        }

        Volatile.Write(ref _cutoff, Math.Min(_cutoff, ArrayStatistics.OrderStatisticInplace(ranks, capacity + 1)));
        _count = 0;
        for (int i = 0; i < ranks.Length; i++)
        {
            if (_entries[i].Rank < _cutoff)
            {
                Row(i).CopyTo(Row(_count));
                _entries[_count++] = _entries[i];
            }
        }
    }

    private readonly record struct Entry(double Rank, double Weight, double Importance);
}
