using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>
/// Projection pursuit: picks the few directions in which some points most look like several groups. Principal
/// components alone would follow columns of noise, and hide a rare population.
/// </summary>
internal static class SplitDirections
{
    private const int LeadingComponents = 10;

    /// <summary>Orthonormal directions, the best first.</summary>
    public static float[][] Choose(PointSet points, int count, int fewestRows)
    {
        // Every sampled row counts alike here, which gives the rare rows that the sample favours a say.
        var ones = new float[points.Weights.Length];
        ones.AsSpan(0, points.Count).Fill(1);
        var moments = Moments.Of(new PointSet(points.Axes, ones, points.Count));
        double Merit(float[] direction) =>
            SplitGain.Of(points.Along(direction).AsSpan(0, points.Count), fewestRows)
            + (Tune.Get("varb", 1) / Math.Sqrt(points.Count) * Math.Log(moments.VarianceAlong(direction) + 1e-9));

        IEnumerable<float[]> candidates = PrincipalAxes(moments).Take(LeadingComponents)
            .Concat(Columns(points.Dimensions))
            .Concat(TowardsOutliers(points, moments, fewestRows));
        return Orthonormal(candidates.OrderByDescending(Merit), count);
    }

    /// <summary>The covariance's eigenvectors, the widest first.</summary>
    public static float[][] PrincipalAxes(Moments moments)
    {
        Matrix<double> vectors = Matrix<double>.Build.Dense(moments.Dimensions, moments.Dimensions, moments.Covariance)
            .Evd(Symmetricity.Symmetric).EigenVectors;
        return [.. vectors.EnumerateColumns().Reverse().Select(vector => Array.ConvertAll(vector.ToArray(), value => (float)value))];
    }

    public static IEnumerable<float[]> Columns(int dimensions) => Enumerable.Range(0, dimensions).Select(column => Column(column, dimensions));

    public static float[] Column(int column, int dimensions)
    {
        var direction = new float[dimensions];
        direction[column] = 1;
        return direction;
    }

    /// <summary>Gram-Schmidt over unit vectors in order, passing over those that mostly repeat earlier ones.</summary>
    public static float[][] Orthonormal(IEnumerable<float[]> candidates, int count, float leastNew = 0.5f)
    {
        var basis = new List<float[]>();
        foreach (float[] candidate in candidates.TakeWhile(_ => basis.Count < count))
        {
            float[] rest = [.. candidate];
            foreach (float[] known in basis)
            {
                TensorPrimitives.MultiplyAdd(known, -TensorPrimitives.Dot<float>(rest, known), rest, rest);
            }

            if (TensorPrimitives.Norm<float>(rest) > leastNew)
            {
                basis.Add(Normalized(rest));
            }
        }

        return [.. basis];
    }

    public static float[] Normalized(float[] vector)
    {
        TensorPrimitives.Divide(vector, TensorPrimitives.Norm<float>(vector) + 1e-30f, vector);
        return vector;
    }

    /// <summary>The directions that best set off a few of the points that lie furthest out.</summary>
    private static IEnumerable<float[]> TowardsOutliers(PointSet points, Moments moments, int fewestRows)
    {
        Gaussian whole = new Shrinkage([moments]).Fit(moments);
        var logs = new float[points.Weights.Length];
        var block = new PointBlock(points);
        for (int start = 0; start < points.Count; start += PointBlock.Size)
        {
            block.MoveTo(start);
            whole.LogDensities(block, logs.AsSpan(start, block.Length).AsVectors());
        }

        for (int rank = 0; rank < Math.Min(2 * fewestRows, points.Count / 100); rank++)
        {
            int point = TensorPrimitives.IndexOfMin<float>(logs.AsSpan(0, points.Count));
            logs[point] = float.MaxValue;
            if (rank % 4 == 3)
            {
                float[] offset = points.Point(point);
                TensorPrimitives.Subtract<float>(offset, whole.Mean, offset);
                yield return Normalized(whole.Solve(offset));
            }
        }
    }
}
