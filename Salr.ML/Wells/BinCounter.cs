using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Wells;

/// <summary>
/// Counts rows into a grid, from any number of threads. Weights are added as whole numbers, so their order does not
/// matter. Only the lines of bins, along the first axis, that hold a row are stored.
/// </summary>
internal sealed class BinCounter
{
    /// <summary>Room for a table of five columns. Pages that are never touched cost nothing, where growing would copy.</summary>
    private const int FirstLines = 100_000;

    private readonly Lock _lock = new();
    private readonly GridFrame _frame;
    private readonly double _unitsPerWeight;
    private readonly int _limitMegabytes;
    private readonly int[] _lineStrides;
    private readonly int[] _slots;
    private readonly List<int> _occupied = [];
    private long[] _counts = [];

    public BinCounter(GridFrame frame, double totalWeight, int limitMegabytes)
    {
        frame.CheckMemory(frame.Cells * sizeof(float), limitMegabytes);
        _frame = frame;
        _unitsPerWeight = BinCounts.WholeWeight / totalWeight;
        _limitMegabytes = limitMegabytes;
        _lineStrides = frame.LineStrides();
        _slots = new int[(int)(frame.Cells / frame.Shape[0])];
    }

    public static DensityGrid Count(PointSet points, GridFrame frame, int limitMegabytes)
    {
        var counter = new BinCounter(frame, points.TotalWeight, limitMegabytes);
        counter.Add(points);
        return counter.ToCounts().ToGrid(frame, limitMegabytes, Workers.Of(1));
    }

    /// <summary>Counts the points. Those outside the frame are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PointSet points)
    {
        int[] lines = ArrayPool<int>.Shared.Rent(points.Weights.Length);
        int[] bins = ArrayPool<int>.Shared.Rent(points.Weights.Length);
        Locate(points, lines, bins);
        lock (_lock)
        {
            // Two short loops let the processor wait on many cache misses at once.
            for (int point = 0; point < points.Count; point++)
            {
                int line = lines[point];
                bins[point] = line < 0 ? -1 : bins[point] + (_slots[line] > 0 ? _slots[line] : Occupy(line)) - 1;
            }

            for (int point = 0; point < points.Count; point++)
            {
                if (bins[point] >= 0)
                {
                    _counts[bins[point]] += double.ConvertToIntegerNative<long>(points.Weights[point] * _unitsPerWeight);
                }
            }
        }

        ArrayPool<int>.Shared.Return(lines);
        ArrayPool<int>.Shared.Return(bins);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinCounts ToCounts()
    {
        int length = _frame.Shape[0];
        int filled = (_occupied.Count * length) - _counts.AsSpan(0, _occupied.Count * length).Count(0);
        var result = new BinCounts(new long[filled], new long[filled]);
        int next = 0;
        _occupied.Sort();
        foreach (int line in _occupied)
        {
            ReadOnlySpan<long> counts = _counts.AsSpan(_slots[line] - 1, length);
            for (int bin = 0; bin < counts.Length; bin++)
            {
                if (counts[bin] != 0)
                {
                    result.Bins[next] = ((long)line * length) + bin;
                    result.Counts[next++] = counts[bin];
                }
            }
        }

        return result;
    }

    /// <summary>Each point's line, or -1 if it is outside or weightless, and its bin along that line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(PointSet points, int[] lines, int[] bins)
    {
        for (int first = 0; first < points.Count; first += Vector<float>.Count)
        {
            Vector<int> inside = Vector.GreaterThan(new Vector<float>(points.Weights, first), Vector<float>.Zero);
            Vector<int> line = Vector<int>.Zero;
            for (int axis = 0; axis < points.Dimensions; axis++)
            {
                Vector<float> along =
                    (new Vector<float>(points.Axes[axis], first) - new Vector<float>(_frame.Origin[axis])) / _frame.Bin;
                along = Vector.Round(along);
                inside &= Vector.GreaterThanOrEqual(along, new Vector<float>(GridFrame.Margin))
                    & Vector.LessThan(along, new Vector<float>(_frame.Shape[axis] - GridFrame.Margin));
                line += Vector.ConvertToInt32Native(along) * _lineStrides[axis];
                if (axis == 0)
                {
                    Vector.ConvertToInt32Native(along).CopyTo(bins, first);
                }
            }

            (line | ~inside).CopyTo(lines, first);
        }
    }

    /// <summary>Makes room for a line's counts, and gives one more than where they start.</summary>
    private int Occupy(int line)
    {
        int start = _occupied.Count * _frame.Shape[0];
        if (start == _counts.Length)
        {
            long length = Math.Min(_slots.Length, Math.Max(FirstLines, 2L * _occupied.Count)) * _frame.Shape[0];
            _frame.CheckMemory(length * sizeof(long), _limitMegabytes);
            Array.Resize(ref _counts, (int)length);
        }

        _occupied.Add(line);
        return _slots[line] = start + 1;
    }
}
