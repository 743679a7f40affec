using System.Numerics.Tensors;

namespace Salr.ML.Mixtures;

/// <summary>The weight, mean and covariance of some points.</summary>
/// <param name="Weight">The sum of their weights.</param>
/// <param name="SquaredWeight">The sum of their squared weights, which says how many rows the weight rests on.</param>
/// <param name="Mean">Their weighted mean.</param>
/// <param name="Covariance">Their weighted covariance, a square matrix by rows.</param>
internal sealed record Moments(double Weight, double SquaredWeight, double[] Mean, double[] Covariance)
{
    public int Dimensions => Mean.Length;

    /// <summary>The number of unweighted rows that would be as good evidence (Kish's effective sample size).</summary>
    public double Rows => Weight > 0 ? Weight * Weight / SquaredWeight : 0;

    /// <summary>The weight of a typical one of the points.</summary>
    public double RowWeight => SquaredWeight / Weight;

    /// <summary>The root mean square of the axes' standard deviations.</summary>
    public double Spread => Math.Sqrt(Enumerable.Range(0, Dimensions).Average(Variance));

    public static Moments Of(PointSet points)
    {
        double weight = points.TotalWeight;
        float[] mean = Array.ConvertAll(points.Axes, axis => (float)(TensorPrimitives.Dot<float>(axis, points.Weights) / weight));
        var sums = new MomentSums(mean);
        var tile = new Tile(points.Dimensions);
        var weights = new float[Tile.Size];
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            tile.Load(points, start);
            Array.Clear(weights);
            points.Weights.AsSpan(start, Math.Min(Tile.Size, points.Count - start)).CopyTo(weights);
            sums.Add(tile, weights, weights);
        }

        return sums.ToMoments();
    }

    /// <summary>The moments of the points near a place, each weighted by a Gaussian of its distance.</summary>
    public static Moments Around(float[] place, PointSet points, double width)
    {
        float[] weights = points.Nearness(place, width);
        TensorPrimitives.Multiply<float>(weights, points.Weights, weights);
        return Of(new PointSet(points.Axes, weights, points.Count));
    }

    /// <summary>The moments of several sets of points together.</summary>
    public static Moments Join(IEnumerable<Moments> sets) => sets.Aggregate((first, next) => first.Join(next));

    public double Variance(int axis) => Covariance[(axis * Dimensions) + axis];

    public double VarianceAlong(ReadOnlySpan<float> direction)
    {
        double variance = 0;
        for (int row = 0; row < Dimensions; row++)
        {
            for (int column = 0; column < Dimensions && direction[row] != 0; column++)
            {
                variance += direction[row] * direction[column] * Covariance[(row * Dimensions) + column];
            }
        }

        return Math.Max(variance, 0);
    }

    public double MeanAlong(ReadOnlySpan<float> direction)
    {
        double mean = 0;
        for (int axis = 0; axis < Dimensions; axis++)
        {
            mean += direction[axis] * Mean[axis];
        }

        return mean;
    }

    /// <summary>The moments of both sets of points together.</summary>
    public Moments Join(Moments other)
    {
        double share = other.Weight / (Weight + other.Weight);
        var gap = new double[Dimensions];
        var mean = new double[Dimensions];
        var covariance = new double[Covariance.Length];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            gap[axis] = other.Mean[axis] - Mean[axis];
            mean[axis] = Mean[axis] + (share * gap[axis]);
        }

        for (int row = 0, cell = 0; row < Dimensions; row++)
        {
            for (int column = 0; column < Dimensions; column++, cell++)
            {
                double between = share * (1 - share) * gap[row] * gap[column];
                covariance[cell] = ((1 - share) * Covariance[cell]) + (share * other.Covariance[cell]) + between;
            }
        }

        return new Moments(Weight + other.Weight, SquaredWeight + other.SquaredWeight, mean, covariance);
    }
}
