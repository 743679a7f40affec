using System.Numerics;
using System.Runtime.CompilerServices;

namespace Salr.ML.Mixtures;

/// <summary>One weighted component of a mixture: a normal, or in many dimensions a Student's t of the same covariance.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Whitening">The inverse of its covariance's Cholesky factor: a lower triangle, by rows.</param>
/// <param name="LogPeak">The logarithm of its weighted density at the mean, up to a constant that all components share.</param>
internal sealed record Component(float[] Mean, float[] Whitening, float LogPeak)
{
    /// <summary>
    /// Keeps a covariance invertible when its points lie in a plane. It is far below any real cluster's variance.
    /// </summary>
    private const double LeastVariance = 1e-8;

    /// <summary>
    /// Above this, a component has the tails of Student's t. In many dimensions a slightly wider normal wins every row
    /// that is a little noisier than the rest, and EM would sort rows by their noise and not by their place.
    /// </summary>
    private const int MostLightTailedDimensions = 4;

    /// <summary>The t's degrees of freedom. Fewer forgive more noise, and blur the edge between a core and an arm.</summary>
    private const float Freedom = 10;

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

    /// <summary>Writes the logarithm of the weighted density at each point of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensities(PointBlock block, Span<Vector<float>> logs)
    {
        block.CenterOn(Mean);
        logs.Clear();
        Span<Vector<float>> white = block.Scratch(0);
        for (int row = 0; row < Mean.Length; row++)
        {
            ReadOnlySpan<float> factors = Whitening.AsSpan(RowStart(row), row + 1);
            white.Clear();
            for (int column = 0; column < row; column += 2)
            {
                // Two columns at a time halve the trips to the running sum. The diagonal is added below.
                float second = column + 1 < row ? factors[column + 1] : 0;
                AddTwo(white, block.Offsets(column), factors[column], block.Offsets(column + 1), second);
            }

            ReadOnlySpan<Vector<float>> diagonal = block.Offsets(row);
            var factor = new Vector<float>(factors[row]);
            for (int i = 0; i < white.Length; i++)
            {
                Vector<float> value = Lanes.MultiplyAdd(diagonal[i], factor, white[i]);
                logs[i] = Lanes.MultiplyAdd(value, value, logs[i]);
            }
        }

        foreach (ref Vector<float> log in logs)
        {
            log = new Vector<float>(LogPeak) - Falloff(log, Mean.Length);
        }
    }

    /// <summary>How far the logarithm of the density falls from its peak, at a squared Mahalanobis distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Falloff(Vector<float> squares, int dimensions) => dimensions <= MostLightTailedDimensions
        ? 0.5f * squares
        : (Freedom + dimensions) / 2 * Lanes.Log(Vector<float>.One + (squares * (1 / (Freedom - 2))));

    private static int RowStart(int row) => row * (row + 1) / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTwo(
        Span<Vector<float>> sum,
        ReadOnlySpan<Vector<float>> first,
        float firstFactor,
        ReadOnlySpan<Vector<float>> second,
        float secondFactor)
    {
        first = first[..sum.Length];
        second = second[..sum.Length];
        var (a, b) = (new Vector<float>(firstFactor), new Vector<float>(secondFactor));
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = Lanes.MultiplyAdd(first[i], a, Lanes.MultiplyAdd(second[i], b, sum[i]));
        }
    }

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
