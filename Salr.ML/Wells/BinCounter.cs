using System.Runtime.CompilerServices;

namespace Salr.ML.Wells;

/// <summary>
/// Counts rows into a grid, from any number of threads. Weights are added as whole numbers, so their order does not
/// matter. Only the lines of bins, along the first axis, that hold a row are stored.
/// </summary>
internal sealed class BinCounter
{
    private const double WholeWeight = 1L << 52;

    private readonly Lock _lock = new();
    private readonly GridFrame _frame;
    private readonly double _unitsPerWeight;
    private readonly int _limitMegabytes;
    private readonly int[] _lineStrides;
    private readonly long[]?[] _lines;
    private long _bytes;

    public BinCounter(GridFrame frame, double totalWeight, int limitMegabytes)
    {
        frame.CheckMemory(frame.Cells * sizeof(float), limitMegabytes);
        _frame = frame;
        _unitsPerWeight = WholeWeight / totalWeight;
        _limitMegabytes = limitMegabytes;
        _lineStrides = [0, .. GridShape.Strides(frame.Shape.AsSpan(1))];
        _lines = new long[]?[(int)(frame.Cells / frame.Shape[0])];
    }

    public static DensityGrid Count(PointSet points, GridFrame frame, int limitMegabytes)
    {
        var counter = new BinCounter(frame, points.TotalWeight, limitMegabytes);
        counter.Add(points);
        return counter.ToGrid();
    }

    /// <summary>Counts the points. Those outside the frame are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PointSet points)
    {
        int[] lines = System.Buffers.ArrayPool<int>.Shared.Rent(points.Count);
        FindLines(points, lines.AsSpan(0, points.Count));
        lock (_lock)
        {
            for (int point = 0; point < points.Count; point++)
            {
                int bin = _frame.BinOf(points.Axes[0][point], 0);
                if (lines[point] >= 0 && bin >= 0 && points.Weights[point] > 0)
                {
                    (_lines[lines[point]] ??= NewLine())[bin] += (long)(points.Weights[point] * _unitsPerWeight);
                }
            }
        }

        System.Buffers.ArrayPool<int>.Shared.Return(lines);
    }

    /// <summary>The counts as shares of the total weight, smoothed.</summary>
    public DensityGrid ToGrid()
    {
        var occupied = new List<int>();
        for (int line = 0; line < _lines.Length; line++)
        {
            if (_lines[line] is not null)
            {
                occupied.Add(line);
            }
        }

        return new DensityGrid(_frame, occupied, _limitMegabytes, (line, shares) =>
        {
            ReadOnlySpan<long> counts = _lines[line];
            for (int bin = 0; bin < counts.Length; bin++)
            {
                shares[bin] = (float)(counts[bin] / WholeWeight);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLines(PointSet points, Span<int> lines)
    {
        lines.Clear();
        for (int axis = 1; axis < points.Dimensions; axis++)
        {
            float[] coordinates = points.Axes[axis];
            int stride = _lineStrides[axis];
            for (int point = 0; point < lines.Length; point++)
            {
                int bin = _frame.BinOf(coordinates[point], axis);
                lines[point] = (bin | lines[point]) < 0 ? -1 : lines[point] + (bin * stride);
            }
        }
    }

    private long[] NewLine()
    {
        _bytes += _frame.Shape[0] * sizeof(long);
        _frame.CheckMemory(_bytes, _limitMegabytes);
        return new long[_frame.Shape[0]];
    }
}
