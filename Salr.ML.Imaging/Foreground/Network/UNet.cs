using Salr.ML.Imaging.Filters;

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

    /// <summary>The layers' filters as they are now, ready to apply.</summary>
    public FilterBank[] Banks() => Array.ConvertAll(Layers, layer => new FilterBank(layer.Filters));

    /// <summary>
    /// Runs the network. Each result is let go once it has served, so that the next reuses its place in the cache.
    /// </summary>
    public FeatureMaps Run(FilterBank[] banks, FeatureMaps input)
    {
        var results = new FeatureMaps[Layers.Length];
        results[0] = banks[0].Apply(input, rectify: true);
        for (int i = 1; i < Layers.Length; i++)
        {
            FeatureMaps shaped = InputOf(i, results);
            results[i] = banks[i].Apply(shaped, rectify: i < Layers.Length - 1);
            if (shaped != results[i - 1])
            {
                shaped.Dispose();
            }

            if (!Array.Exists(Layers, layer => layer.Skip == i - 1))
            {
                results[i - 1].Dispose();
            }

            if (Layers[i].Skip is { } earlier)
            {
                results[earlier].Dispose();
            }
        }

        return results[^1];
    }

    /// <summary>What goes into the filters of a layer after the first.</summary>
    public FeatureMaps InputOf(int layer, FeatureMaps[] results)
    {
        if (Layers[layer].Skip is not { } earlier)
        {
            return Layers[layer].Halves ? results[layer - 1].Halve(0.25f) : results[layer - 1];
        }

        FeatureMaps doubled = results[layer - 1].Double(1);
        Lanewise.AddMultiple(doubled.All, results[earlier].All, 1, doubled.All);
        return doubled;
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
