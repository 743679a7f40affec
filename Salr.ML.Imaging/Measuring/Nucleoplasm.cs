using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Measuring;

/// <summary>
/// The diffuse stain of one nucleus, on which its foci sit: a quadratic surface that may fade at the outline, fitted again
/// and again to the pixels that are not above the last fit. Foci only add light, so they drop out however many there are.
/// </summary>
internal sealed class Nucleoplasm
{
    private const int Rounds = 6;
    private const int MostSamples = 600;

    /// <summary>
    /// Pixels this many spreads above the surface are left out. Higher, crowded foci would hold the surface up.
    /// </summary>
    private const float Ceiling = 0.5f;

    /// <summary>Holds the surface flat where few pixels are left to shape it.</summary>
    private const double Stiffness = 0.002;

    private readonly NucleusPatch _patch;
    private readonly float[] _edge;
    private readonly float _perRadius;
    private readonly float[][] _terms;
    private readonly int[] _samples;

    /// <param name="patch">The nucleus.</param>
    /// <param name="core">The pixels to fit, which leave out the very outline.</param>
    /// <param name="edge">Of each pixel, a value that is 1 deep inside and falls towards the outline.</param>
    public Nucleoplasm(NucleusPatch patch, int[] core, float[] edge)
    {
        _patch = patch;
        _edge = edge;
        _perRadius = (float)(1 / patch.Radius);
        _samples = new int[Math.Min(core.Length, MostSamples)];
        _terms = [.. Enumerable.Range(0, patch.Extent.IsStack ? 11 : 7).Select(_ => new float[_samples.Length])];
        Span<float> terms = stackalloc float[_terms.Length];
        for (int i = 0; i < _samples.Length; i++)
        {
            _samples[i] = core[(long)i * core.Length / _samples.Length];
            TermsAt(_samples[i], terms);
            for (int term = 0; term < terms.Length; term++)
            {
                _terms[term][i] = terms[term];
            }
        }
    }

    /// <summary>
    /// Fits smoothed values. The spread is that of noise and mottling without the foci, and at least the noise.
    /// </summary>
    public (float[] Surface, double Level, double Spread) Fit(float[] values, double noise)
    {
        float[] sampled = Array.ConvertAll(_samples, pixel => values[pixel]);
        var kept = new float[sampled.Length];
        var fitted = new float[sampled.Length];
        Array.Fill(kept, 1);
        float[] weights = [];
        double unevenness = noise;
        for (int round = 0; round < Rounds; round++)
        {
            weights = Solve(sampled, kept);
            Array.Clear(fitted);
            for (int term = 0; term < weights.Length; term++)
            {
                TensorPrimitives.MultiplyAdd<float>(_terms[term], weights[term], fitted, fitted);
            }

            // Later surfaces sink into the dark patches of a mottled stain, and would hide them.
            unevenness = round == 0 ? Math.Max(noise, EvenSpread(sampled, fitted)) : unevenness;
            double spread = Math.Max(noise, SpreadUnder(sampled, fitted));
            for (int i = 0; i < kept.Length; i++)
            {
                kept[i] = sampled[i] - fitted[i] <= Ceiling * spread ? 1 : 0;
            }
        }

        return (Evaluate(weights), TensorPrimitives.Average<float>(fitted), unevenness);
    }

    /// <summary>
    /// Mottling spreads values as far down as up. Foci widen both sides too, but the upper about twice as much.
    /// </summary>
    private static double EvenSpread(float[] values, float[] surface)
    {
        // Of normal values, a tenth lie this many deviations or more under the median.
        const double LowestTenth = 1.2816;
        var residuals = new float[values.Length];
        TensorPrimitives.Subtract(values, surface, residuals);
        float median = Ranks.Quantile(residuals, 0.5);
        float below = median - Ranks.Quantile(residuals, 0.1);
        float above = Ranks.Quantile(residuals, 0.9) - median;
        return (below - Math.Max(0, above - below)) / LowestTenth;
    }

    private static double SpreadUnder(float[] values, float[] surface)
    {
        double sum = 0;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            sum += float.MaxNative(0, surface[i] - values[i]);
            count += surface[i] > values[i] ? 1 : 0;
        }

        return sum / Math.Max(1, count) * Math.Sqrt(Math.PI / 2);
    }

    /// <summary>
    /// Least squares on the kept samples. The stiffness makes the equations definite, so they need no pivoting.
    /// </summary>
    private float[] Solve(float[] values, float[] kept)
    {
        int size = _terms.Length;
        var system = new double[size, size + 1];
        var weighted = new float[values.Length];
        for (int row = 0; row < size; row++)
        {
            TensorPrimitives.Multiply(_terms[row], kept, weighted);
            for (int column = row; column <= size; column++)
            {
                system[row, column] = TensorPrimitives.Dot(weighted, column < size ? _terms[column] : values);
            }

            system[row, row] += row == 0 ? 1e-9 : Stiffness * values.Length;
        }

        for (int pivot = 0; pivot < size; pivot++)
        {
            for (int row = pivot + 1; row < size; row++)
            {
                double factor = system[pivot, row] / system[pivot, pivot];
                for (int column = row; column <= size; column++)
                {
                    system[row, column] -= factor * system[pivot, column];
                }
            }
        }

        var weights = new float[size];
        for (int row = size - 1; row >= 0; row--)
        {
            double rest = system[row, size];
            for (int column = row + 1; column < size; column++)
            {
                rest -= system[row, column] * weights[column];
            }

            weights[row] = (float)(rest / system[row, row]);
        }

        return weights;
    }

    /// <summary>The sum of the weighted <see cref="TermsAt"/>, which along a row is a parabola and the edge's term.</summary>
    private float[] Evaluate(float[] fitted)
    {
        Extent extent = _patch.Extent;
        float[] weights = [.. fitted, 0, 0, 0, 0];
        var surface = new float[extent.Count];
        for (int start = 0; start < surface.Length; start += extent.Width)
        {
            (float x, float y, float z) = Coordinates(start);
            float level = weights[0] + (y * (weights[3] + (y * weights[5])))
                + (z * (weights[7] + (z * weights[8]) + (y * weights[10])));
            float slope = weights[2] + (y * weights[6]) + (z * weights[9]);
            for (int pixel = start; pixel < start + extent.Width; pixel++, x += _perRadius)
            {
                surface[pixel] = level + (x * (slope + (x * weights[4]))) + (weights[1] * EdgeAt(pixel));
            }
        }

        return surface;
    }

    private void TermsAt(int pixel, Span<float> terms)
    {
        (float x, float y, float z) = Coordinates(pixel);
        ReadOnlySpan<float> all = [1, EdgeAt(pixel), x, y, x * x, y * y, x * y, z, z * z, x * z, y * z];
        all[..terms.Length].CopyTo(terms);
    }

    /// <summary>Scaled up to the range of the other terms, so that the stiffness holds it no harder.</summary>
    private float EdgeAt(int pixel) => 4 * (1 - _edge[pixel]);

    /// <summary>From the middle of the patch, in radii.</summary>
    private (float X, float Y, float Z) Coordinates(int pixel)
    {
        Extent extent = _patch.Extent;
        (int column, int row, int slice) = _patch.PlaceOf(pixel);
        return (
            (column - (0.5f * (extent.Width - 1))) * _perRadius,
            (row - (0.5f * (extent.Height - 1))) * _perRadius,
            (slice - (0.5f * (extent.Depth - 1))) * _perRadius * (float)_patch.Spacing.Z);
    }
}
