using System.Globalization;

namespace Salr.ML.Wells;

/// <summary>Where a grid's equal, cubic bins lie. The outer <see cref="Margin"/> bins of each axis stay empty.</summary>
/// <param name="Origin">The centre of the first bin.</param>
/// <param name="Bin">The side of a bin.</param>
/// <param name="Shape">The number of bins along each axis.</param>
internal sealed record GridFrame(float[] Origin, float Bin, int[] Shape)
{
    /// <summary>Room for smoothing to spread into, and for central differences beyond that.</summary>
    public const int Margin = 2;

    /// <summary>The side of the first binning's bins. It is fixed in standard deviations, which outliers do not move.</summary>
    private const double CoarseBin = 1.0 / 3;

    public int Dimensions => Shape.Length;

    public double Cells => Shape.Aggregate(1.0, (cells, length) => cells * length);

    /// <summary>
    /// A frame around the rows that lie in well-filled bins. A first, coarse binning finds them, so outliers cannot stretch it.
    /// </summary>
    /// <param name="points">The rows, or a weighted sample of them.</param>
    /// <param name="bin">The side of a bin, or null for <paramref name="bins"/> bins along an average axis.</param>
    /// <param name="bins">See <paramref name="bin"/>.</param>
    /// <param name="enoughWeight">The weight that a coarse bin must hold to count.</param>
    public static GridFrame Around(PointSet points, double? bin, int bins, double enoughWeight)
    {
        var cells = new Cells(points, CoarseBin);
        int[] crowded = [.. Enumerable.Range(0, points.Count)
            .Where(point => cells.Weights[cells.Of[point]] >= 0.999 * enoughWeight)];

        // Where few rows lie in such bins the table is sparse throughout, and only its extremes can be trimmed.
        (float Low, float High)[] ranges = crowded.Sum(point => (double)points.Weights[point]) > points.TotalWeight / 2
            ? Ranges(points.Subset(crowded))
            : [.. points.Axes.Select(axis => CentralRange(axis[..points.Count]))];
        return Spanning(ranges, (float)(bin ?? Math.Max(1e-3, ranges.Average(range => range.High - range.Low) / bins)));
    }

    /// <summary>A frame around every point.</summary>
    public static GridFrame Spanning(PointSet points, double bin) => Spanning(Ranges(points), (float)bin);

    /// <summary>
    /// Bins lie in lines along the first axis. This is how far a line's number moves with a step along each axis.
    /// </summary>
    public int[] LineStrides() => [0, .. GridShape.Strides(Shape.AsSpan(1))];

    /// <summary>Refuses a grid whose cells would take more than the limit.</summary>
    public void CheckMemory(double bytes, int limitMegabytes)
    {
        if (bytes > limitMegabytes * 1e6)
        {
            throw new InvalidDataException(string.Create(
                CultureInfo.InvariantCulture,
                $"A grid of {string.Join(" x ", Shape)} bins needs {bytes / 1e6:N0} MB, over the limit of {limitMegabytes} MB. "
                + $"Use the defaults, which need no grid, or fewer columns; or set Well.Kind to UnbinnedDensity, "
                + $"lower Well.Bins, or raise Well.MemoryLimitMegabytes."));
        }
    }

    private static GridFrame Spanning((float Low, float High)[] ranges, float bin) => new(
        [.. ranges.Select(range => range.Low - (Margin * bin))],
        bin,
        [.. ranges.Select(range => (int)Math.Min(1e9, Math.Ceiling((range.High - range.Low) / bin) + 1 + (2 * Margin)))]);

    private static (float Low, float High)[] Ranges(PointSet points) => [.. points.Axes.Select(axis => (
        System.Numerics.Tensors.TensorPrimitives.Min<float>(axis.AsSpan(0, points.Count)),
        System.Numerics.Tensors.TensorPrimitives.Max<float>(axis.AsSpan(0, points.Count))))];

    private static (float Low, float High) CentralRange(float[] coordinates)
    {
        Array.Sort(coordinates);
        int tail = coordinates.Length / 500;
        return (coordinates[tail], coordinates[^(tail + 1)]);
    }
}
