using System.Numerics.Tensors;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>One step of the network: what is done to the last result, and the filters that follow.</summary>
/// <param name="Filters">The convolution.</param>
/// <param name="Halves">Whether its input is first averaged to half the size.</param>
/// <param name="Skip">If set, its input is first doubled in size, and added to this earlier layer's result.</param>
internal sealed record Layer(Convolution Filters, bool Halves = false, int? Skip = null);

/// <summary>A small U-Net (Ronneberger, Fischer and Brox 2015), on three scales.</summary>
internal sealed class UNet
{
    /// <summary>The sides of its input must be multiples of this.</summary>
    public const int Granule = 4;

    public UNet(int inputs, int outputs) => Layers =
    [
        new(new Convolution(inputs, 16)),
        new(new Convolution(16, 16)),
        new(new Convolution(16, 32), Halves: true),
        new(new Convolution(32, 32)),
        new(new Convolution(32, 32), Halves: true),
        new(new Convolution(32, 32)),
        new(new Convolution(32, 32)),
        new(new Convolution(32, 32), Skip: 3),
        new(new Convolution(32, 16)),
        new(new Convolution(16, 16), Skip: 1),
        new(new Convolution(16, outputs)),
    ];

    public Layer[] Layers { get; }

    /// <summary>Every array of learned numbers, in the order in which they are stored.</summary>
    public IEnumerable<float[]> Parameters => Layers.SelectMany(layer => new[] { layer.Filters.Weights, layer.Filters.Biases });

    public FeatureMaps Run(FeatureMaps input)
    {
        (FeatureMaps[] inputs, FeatureMaps[] results) = Trace(input);
        foreach (FeatureMaps maps in inputs.Union(results).Except([input, results[^1]]))
        {
            maps.Dispose();
        }

        return results[^1];
    }

    /// <summary>Runs the network, and keeps what went into each layer's filters and what came out.</summary>
    public (FeatureMaps[] Inputs, FeatureMaps[] Results) Trace(FeatureMaps input)
    {
        var inputs = new FeatureMaps[Layers.Length];
        var results = new FeatureMaps[Layers.Length];
        for (int i = 0; i < Layers.Length; i++)
        {
            inputs[i] = i == 0 ? input : Layers[i].Halves ? results[i - 1].Halve(0.25f) : results[i - 1];
            if (Layers[i].Skip is { } earlier)
            {
                inputs[i] = inputs[i].Double(1);
                TensorPrimitives.Add(inputs[i].All, results[earlier].All, inputs[i].All);
            }

            results[i] = Layers[i].Filters.Apply(inputs[i], rectify: i < Layers.Length - 1);
        }

        return (inputs, results);
    }

    /// <summary>Reads the learned numbers, as little-endian 16-bit floats.</summary>
    public void Read(Stream stream)
    {
        using var reader = new BinaryReader(stream);
        foreach (float[] values in Parameters)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = (float)reader.ReadHalf();
            }
        }
    }
}
