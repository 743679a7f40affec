using System.Numerics.Tensors;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>
/// Jordan's Muon optimiser: momentum, with each layer's step made nearly orthogonal, so that all its directions learn at
/// one pace. Biases follow the same momentum, scaled to a fixed length.
/// </summary>
internal sealed class Muon(UNet network)
{
    private const float Momentum = 0.92f;
    private const float Decay = 0.02f;

    private readonly UNet _velocity = NucleusNetwork.Untrained();

    /// <summary>Moves one layer. The slopes are used up.</summary>
    public void Step(int layer, Convolution slopes, float rate)
    {
        Convolution filters = network.Layers[layer].Filters;
        Convolution velocity = _velocity.Layers[layer].Filters;
        LookAhead(velocity.Weights, slopes.Weights);
        LookAhead(velocity.Biases, slopes.Biases);
        TensorPrimitives.MultiplyAdd(slopes.Biases, -rate, filters.Biases, filters.Biases);

        float[][] rows = [.. Enumerable.Range(0, filters.Outputs).Select(_ => new float[filters.Taps])];
        ForEachWeight(filters, (output, tap, index) => rows[output][tap] = slopes.Weights[index]);
        float[][] step = Orthogonalise(rows);
        ForEachWeight(filters, (output, tap, index) =>
            filters.Weights[index] -= rate * (step[output][tap] + (Decay * filters.Weights[index])));
    }

    /// <summary>Turns slopes into Nesterov's direction, of length 1.</summary>
    private static void LookAhead(float[] velocity, float[] slopes)
    {
        TensorPrimitives.MultiplyAdd(velocity, Momentum, slopes, velocity);
        TensorPrimitives.MultiplyAdd(velocity, Momentum, slopes, slopes);
        TensorPrimitives.Divide(slopes, TensorPrimitives.Norm<float>(slopes) + 1e-20f, slopes);
    }

    private static void ForEachWeight(Convolution filters, Action<int, int, int> visit)
    {
        for (int output = 0; output < filters.Outputs; output++)
        {
            for (int tap = 0; tap < filters.Taps; tap++)
            {
                visit(output, tap, filters.IndexOf(output, tap));
            }
        }
    }

    /// <summary>Newton and Schulz's iteration, with Jordan's coefficients.</summary>
    private static float[][] Orthogonalise(float[][] rows)
    {
        for (int round = 0; round < 4; round++)
        {
            float[][] gram = TimesOwnTranspose(rows);
            float[][] squared = TimesOwnTranspose(gram);
            var next = new float[rows.Length][];
            for (int i = 0; i < rows.Length; i++)
            {
                next[i] = new float[rows[i].Length];
                for (int j = 0; j < rows.Length; j++)
                {
                    float factor = (i == j ? 3.4445f : 0) - (4.775f * gram[i][j]) + (2.0315f * squared[i][j]);
                    TensorPrimitives.MultiplyAdd(rows[j], factor, next[i], next[i]);
                }
            }

            rows = next;
        }

        return rows;
    }

    private static float[][] TimesOwnTranspose(float[][] rows) =>
        Array.ConvertAll(rows, first => Array.ConvertAll(rows, second => TensorPrimitives.Dot<float>(first, second)));
}
