using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Salr.ML.Mixtures;

/// <summary>Small operations on directions.</summary>
internal static class Projection
{
    /// <summary>A place's coordinates along some directions.</summary>
    public static float[] Onto(float[][] directions, float[] place) =>
        Array.ConvertAll(directions, direction => TensorPrimitives.Dot<float>(direction, place));

    /// <summary>The sum of some directions, each times its coefficient.</summary>
    public static float[] Combine(float[][] directions, float[] coefficients)
    {
        var sum = new float[directions[0].Length];
        for (int i = 0; i < directions.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(directions[i], coefficients[i], sum, sum);
        }

        return sum;
    }

    /// <summary>The covariance's eigenvectors, the widest first.</summary>
    public static float[][] PrincipalAxes(Moments moments)
    {
        Matrix<double> vectors = Matrix<double>.Build.Dense(moments.Dimensions, moments.Dimensions, moments.Covariance)
            .Evd(Symmetricity.Symmetric).EigenVectors;
        return [.. vectors.EnumerateColumns().Reverse()
            .Select(vector => Array.ConvertAll(vector.ToArray(), value => (float)value))];
    }

    public static IEnumerable<float[]> Columns(int dimensions) =>
        Enumerable.Range(0, dimensions).Select(column => Column(column, dimensions));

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
}
