using System.Collections.Immutable;
using Microsoft.ML.Transforms;
using static Microsoft.ML.Transforms.NormalizingTransformer;

namespace Salr.ML.Onnx.Tracing;

/// <summary>ML.NET's normalisers that shift and scale: by minimum and maximum, by mean and variance, and by quartiles.</summary>
/// <param name="step">The normaliser.</param>
/// <param name="output">One of the columns that it makes.</param>
internal sealed class Normalizer(NormalizingTransformer step, string output)
{
    private readonly NormalizerModelParametersBase _parameters =
        step.GetNormalizerModelParameters(Array.IndexOf(SavedStep.Outputs(step), output));

    public Formula Apply(Formula value, int slot) =>
        _parameters switch
        {
            AffineNormalizerModelParameters<float> line => InFloats(value, line.Offset, line.Scale),
            AffineNormalizerModelParameters<double> line => new Formula.Line(value, line.Offset, line.Scale),
            AffineNormalizerModelParameters<ImmutableArray<float>> lines =>
                InFloats(value, OrZero(lines.Offset, slot), lines.Scale[slot]),
            AffineNormalizerModelParameters<ImmutableArray<double>> lines =>
                new Formula.Line(value, OrZero(lines.Offset, slot), lines.Scale[slot]),
            _ => new Formula.Unknown("a NormalizingTransformer that bins values or takes their cumulative distribution"),
        };

    // Rounding where ML.NET does gives its very numbers, and a clipped value is known only by being equal to the clip.
    private static Formula.Rounded InFloats(Formula value, float offset, float scale) =>
        new(new Formula.Line(new Formula.Rounded(new Formula.Line(value, offset, 1)), 0, scale));

    private static T OrZero<T>(ImmutableArray<T> values, int slot)
        where T : struct => values.IsDefaultOrEmpty ? default : values[slot];
}
