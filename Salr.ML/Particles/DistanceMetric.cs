namespace Salr.ML;

/// <summary>How the distance between two particles is measured: a Minkowski distance of some order.</summary>
/// <param name="Order">The paper's p: from 1 to 16, or infinite.</param>
public sealed record DistanceMetric(double Order)
{
    /// <summary>The straight line, p = 2.</summary>
    public static DistanceMetric Euclidean { get; } = new(2);

    /// <summary>The sum of the differences, p = 1.</summary>
    public static DistanceMetric CityBlock { get; } = new(1);

    /// <summary>The largest difference: p is infinite.</summary>
    public static DistanceMetric Chebyshev { get; } = new(double.PositiveInfinity);

    internal double Distance(ReadOnlySpan<float> from, ReadOnlySpan<float> to)
    {
        double sum = 0;
        for (int axis = 0; axis < from.Length; axis++)
        {
            double gap = Math.Abs(from[axis] - to[axis]);
            sum = Order switch
            {
                2 => sum + (gap * gap),
                double.PositiveInfinity => Math.Max(sum, gap),
                _ => sum + Math.Pow(gap, Order),
            };
        }

        return Order switch
        {
            2 => Math.Sqrt(sum),
            double.PositiveInfinity => sum,
            _ => Math.Pow(sum, 1 / Order),
        };
    }
}
