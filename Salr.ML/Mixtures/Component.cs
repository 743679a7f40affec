using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>One weighted component of a mixture: a place and a shape, to which <see cref="Tails"/> give a density.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Whitening">The inverse of its covariance's Cholesky factor: a lower triangle, by rows.</param>
/// <param name="LogPeak">The logarithm of its weighted density at the mean, up to a constant that all components share.</param>
internal sealed record Component(float[] Mean, float[] Whitening, float LogPeak)
{
    /// <summary>
    /// Keeps a covariance invertible when its points lie in a plane. It is far below any real cluster's variance.
    /// </summary>
    private const double LeastVariance = 1e-8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Component Of(double weight, double[] mean, double[] covariance)
    {
        int dimensions = mean.Length;
        double[] factor = Cholesky(covariance, dimensions);
        var whitening = new float[factor.Length];
        var solved = new double[dimensions];
        double logPeak = Math.Log(weight);
        for (int column = 0; column < dimensions; column++)
        {
            logPeak -= Math.Log(factor[RowStart(column) + column]);
            for (int row = column; row < dimensions; row++)
            {
                double rest = row == column ? 1 : 0;
                for (int k = column; k < row; k++)
                {
                    rest -= factor[RowStart(row) + k] * solved[k];
                }

                solved[row] = rest / factor[RowStart(row) + row];
                whitening[RowStart(row) + column] = (float)solved[row];
            }
        }

        return new Component(Array.ConvertAll(mean, value => (float)value), whitening, (float)logPeak);
    }

    /// <summary>The inverse of the covariance, times a vector.</summary>
    public float[] Solve(ReadOnlySpan<float> vector)
    {
        var solution = new float[Mean.Length];
        for (int row = 0; row < Mean.Length; row++)
        {
            ReadOnlySpan<float> factors = Whitening.AsSpan(RowStart(row), row + 1);
            float white = System.Numerics.Tensors.TensorPrimitives.Dot(factors, vector[..factors.Length]);
            for (int column = 0; column <= row; column++)
            {
                solution[column] += factors[column] * white;
            }
        }

        return solution;
    }

    /// <summary>Where a row starts in a lower triangle that is stored by rows.</summary>
    public static int RowStart(int row) => row * (row + 1) / 2;

    /// <summary>
    /// A fit factors tens of thousands of tiny matrices, some singular. Math.NET's routine allocates for each and throws
    /// on those, where this one floors the pivot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Cholesky(double[] covariance, int dimensions)
    {
        var factor = new double[RowStart(dimensions)];
        for (int row = 0; row < dimensions; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double entry = covariance[(row * dimensions) + column];
                double rest = entry;
                for (int k = 0; k < column; k++)
                {
                    rest -= factor[RowStart(row) + k] * factor[RowStart(column) + k];
                }

                factor[RowStart(row) + column] = row == column
                    ? Math.Sqrt(Math.Max(rest, 0) + (1e-4 * entry) + LeastVariance)
                    : rest / factor[RowStart(column) + column];
            }
        }

        return factor;
    }
}
