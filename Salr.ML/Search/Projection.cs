using System.Numerics.Tensors;

namespace Salr.ML.Search;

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
}
