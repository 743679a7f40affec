using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>The slope of the weighted cross-entropy of a network's answers, with respect to each of its numbers.</summary>
internal sealed class Backpropagation(UNet network)
{
    private readonly FilterBank[] _banks = network.Banks();
    private readonly FilterBank[] _transposed =
        [.. network.Layers.Skip(1).Select(layer => new FilterBank(Transpose(layer.Filters)))];

    /// <summary>The loss, and its slopes in the shape of a network.</summary>
    public (double Loss, UNet Slopes) Run(FeatureMaps input, FeatureMaps truth, FeatureMaps weights)
    {
        (FeatureMaps[] inputs, FeatureMaps[] results) = Trace(input);
        var slopes = new UNet(input.Channels, truth.Channels);
        var skipped = new FeatureMaps?[results.Length];
        FeatureMaps error = ErrorOf(results[^1], truth, weights, out double loss);
        for (int i = results.Length - 1; i > 0; i--)
        {
            Accumulate(inputs[i], error, slopes.Layers[i].Filters);
            FeatureMaps back = _transposed[i - 1].Apply(error, rectify: false);
            error.Dispose();
            error = Unshape(back, network.Layers[i], skipped);
            if (skipped[i - 1] is { } throughSkip)
            {
                TensorPrimitives.Add(error.All, throughSkip.All, error.All);
                throughSkip.Dispose();
            }

            KeepWhereActive(error.All, results[i - 1].All);
        }

        Accumulate(input, error, slopes.Layers[0].Filters);
        foreach (FeatureMaps maps in inputs.Union(results).Except([input]).Append(error))
        {
            maps.Dispose();
        }

        return (loss, slopes);
    }

    /// <summary>Runs the network, and keeps what went into each layer's filters and what came out.</summary>
    private (FeatureMaps[] Inputs, FeatureMaps[] Results) Trace(FeatureMaps input)
    {
        var inputs = new FeatureMaps[_banks.Length];
        var results = new FeatureMaps[_banks.Length];
        for (int i = 0; i < _banks.Length; i++)
        {
            inputs[i] = i == 0 ? input : network.InputOf(i, results);
            results[i] = _banks[i].Apply(inputs[i], rectify: i < _banks.Length - 1);
        }

        return (inputs, results);
    }

    /// <summary>Where each tap reads, from the pixel that is being worked out.</summary>
    private static int[] OffsetsIn(FeatureMaps input) => [.. Enumerable.Range(0, Convolution.TapsPerInput * input.Channels)
        .Select(tap => (tap / Convolution.TapsPerInput * input.Size) + (((tap / 3 % 3) - 1) * input.Stride) + (tap % 3) - 1)];

    private static FeatureMaps ErrorOf(FeatureMaps logOdds, FeatureMaps truth, FeatureMaps weights, out double loss)
    {
        // The bound keeps sure answers from giving denormal slopes, which are very slow.
        const float Surest = 15;
        var error = new FeatureMaps(truth.Channels, truth.Width, truth.Height);
        TensorPrimitives.Clamp(logOdds.All, -Surest, Surest, logOdds.All);
        TensorPrimitives.Sigmoid(logOdds.All, error.All);
        TensorPrimitives.Subtract(error.All, truth.All, error.All);
        TensorPrimitives.Multiply(error.All, error.All, logOdds.All);
        loss = TensorPrimitives.Dot(logOdds.All, weights.All) / (truth.Width * truth.Height);
        TensorPrimitives.Multiply(error.All, weights.All, error.All);
        return error;
    }

    /// <summary>Carries an error back through a layer's change of size, and notes the part that goes along its skip.</summary>
    private static FeatureMaps Unshape(FeatureMaps error, Layer layer, FeatureMaps?[] skipped)
    {
        if (layer.Skip is { } earlier)
        {
            skipped[earlier] = error;
            return error.Halve(1);
        }

        using FeatureMaps? halved = layer.Halves ? error : null;
        return halved?.Double(0.25f) ?? error;
    }

    private static void KeepWhereActive(Span<float> error, ReadOnlySpan<float> result)
    {
        for (int i = 0; i < error.Length; i += Vector<float>.Count)
        {
            Vector<int> isActive = Vector.GreaterThan(new Vector<float>(result[i..]), Vector<float>.Zero);
            Vector.ConditionalSelect(isActive, new Vector<float>(error[i..]), Vector<float>.Zero).CopyTo(error[i..]);
        }
    }

    private static Convolution Transpose(Convolution filters)
    {
        const int Taps = Convolution.TapsPerInput;
        var transposed = new Convolution(filters.Outputs, filters.Inputs);
        for (int output = 0; output < filters.Outputs; output++)
        {
            for (int tap = 0; tap < filters.Taps; tap++)
            {
                int mirrored = (output * Taps) + Taps - 1 - (tap % Taps);
                transposed.Weights[transposed.IndexOf(tap / Taps, mirrored)] = filters.Weights[filters.IndexOf(output, tap)];
            }
        }

        return transposed;
    }

    private static void Accumulate(FeatureMaps input, FeatureMaps error, Convolution slopes)
    {
        // A stretch this long of a few planes stays in the nearest cache.
        const int Stretch = 1024;
        int[] offsets = OffsetsIn(input);
        int end = input.First + input.Length;
        for (int place = input.First; place < end; place += Stretch)
        {
            for (int output = 0; output < slopes.Outputs; output += Convolution.Group)
            {
                for (int tap = 0; tap < offsets.Length; tap += 3)
                {
                    Correlate(
                        ref input.Values[place + offsets[tap]],
                        ref error.Values[(output * error.Size) + place],
                        error.Size,
                        Math.Min(Stretch, end - place),
                        slopes.Weights.AsSpan(slopes.IndexOf(output, tap), 3 * Convolution.Group));
                }
            }
        }

        for (int output = 0; output < slopes.Outputs; output++)
        {
            slopes.Biases[output] = TensorPrimitives.Sum<float>(error.Values.AsSpan(output * error.Size, error.Size));
        }
    }

    /// <summary>
    /// The products of four planes of errors with three taps in a row. The last vector ends in the planes' slack.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correlate(ref float source, ref float errors, int size, int length, Span<float> sums)
    {
        Products a = default, b = default, c = default, d = default;
        for (nuint i = 0; i < (nuint)length; i += (nuint)Vector<float>.Count)
        {
            var left = Vector.LoadUnsafe(ref source, i);
            var middle = Vector.LoadUnsafe(ref source, i + 1);
            var right = Vector.LoadUnsafe(ref source, i + 2);
            a.Add(Vector.LoadUnsafe(ref errors, i), left, middle, right);
            b.Add(Vector.LoadUnsafe(ref errors, i + (nuint)size), left, middle, right);
            c.Add(Vector.LoadUnsafe(ref errors, i + (nuint)(2 * size)), left, middle, right);
            d.Add(Vector.LoadUnsafe(ref errors, i + (nuint)(3 * size)), left, middle, right);
        }

        a.AddTo(sums, 0);
        b.AddTo(sums, 1);
        c.AddTo(sums, 2);
        d.AddTo(sums, 3);
    }

    private struct Products
    {
        private Vector<float> _left;
        private Vector<float> _middle;
        private Vector<float> _right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float> error, Vector<float> left, Vector<float> middle, Vector<float> right)
        {
            _left = Vector.MultiplyAddEstimate(error, left, _left);
            _middle = Vector.MultiplyAddEstimate(error, middle, _middle);
            _right = Vector.MultiplyAddEstimate(error, right, _right);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(Span<float> sums, int output)
        {
            sums[output] += Vector.Sum(_left);
            sums[output + Convolution.Group] += Vector.Sum(_middle);
            sums[output + (2 * Convolution.Group)] += Vector.Sum(_right);
        }
    }
}
