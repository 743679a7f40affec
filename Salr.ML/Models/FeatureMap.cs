using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Salr.ML.Rows;

namespace Salr.ML.Models;

/// <summary>Takes a row from the input's units to the working space, in which the model lives.</summary>
/// <param name="Scales">The features that are used, and how each becomes a standard score.</param>
/// <param name="Directions">For a wide table, the directions of the scores that are kept; otherwise null.</param>
internal sealed record FeatureMap(ColumnScale[] Scales, float[][]? Directions)
{
    [System.Text.Json.Serialization.JsonIgnore]
    public int Dimensions => Directions?.Length ?? Scales.Length;

    /// <summary>
    /// Writes the place of a finite row. <paramref name="scores"/> is a buffer as long as <see cref="Scales"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<float> Map(ReadOnlySpan<double> row, Span<float> scores, Span<float> place)
    {
        ColumnScale[] scales = Scales;
        for (int i = 0; i < scales.Length; i++)
        {
            double value = row[scales[i].Column];
            scores[i] = scales[i].Score(value) + scales[i].Overshoot(value);
        }

        if (Directions is null)
        {
            return scores;
        }

        for (int axis = 0; axis < Directions.Length; axis++)
        {
            place[axis] = TensorPrimitives.Dot<float>(Directions[axis], scores);
        }

        return place;
    }

    public float[] Map(IEnumerable<double> row) => [.. Map([.. row], new float[Scales.Length], new float[Dimensions])];
}
