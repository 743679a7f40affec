using System.Numerics.Tensors;
using Salr.ML.Imaging.Foreground.Network;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>Trains the nucleus network on an endless stream of generated fields.</summary>
internal sealed class NetworkTrainer(UNet network, int seed, Workers workers)
{
    private const int Batch = 6;

    // A field costs more to draw than to learn from, so each is used a few times, in other turns, before it is replaced.
    private const int FreshInBatch = 1;
    private const int PoolSize = 400;

    private readonly Muon _optimiser = new(network);

    public static UNet Start(int seed)
    {
        UNet network = NucleusNetwork.Untrained();
        var random = new SeededRandom(seed);
        foreach (Convolution filters in network.Layers.Select(layer => layer.Filters))
        {
            foreach (ref float weight in filters.Weights.AsSpan())
            {
                weight = (float)(random.NextGaussian() * Math.Sqrt(1.5 / filters.Taps));
            }
        }

        return network;
    }

    public static void Save(UNet network, string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        foreach (float value in network.Parameters.SelectMany(values => values))
        {
            writer.Write((Half)value);
        }
    });

    /// <summary>Trains with a rate that falls evenly to 0, and reports each step's number and squared error.</summary>
    public void Train(int steps, float firstRate, Action<int, double> report)
    {
        Example[] pool = workers.Map(PoolSize, Draw);
        for (int step = 0; step < steps; step++)
        {
            int drawn = PoolSize + (step * FreshInBatch);
            var backpropagation = new Backpropagation(network);
            var fresh = new Example[FreshInBatch];
            var results = new (double Loss, UNet Slopes)[Batch];
            workers.For(FreshInBatch + Batch, job =>
            {
                if (job < FreshInBatch)
                {
                    fresh[job] = Draw(drawn + job);
                    return;
                }

                var random = new SeededRandom(~seed, ((long)step * Batch) + job);
                results[job - FreshInBatch] = Learn(backpropagation, pool[random.Next(PoolSize)], random);
            });
            fresh.CopyTo(pool, drawn % PoolSize);
            Move([.. results.Select(result => result.Slopes)], firstRate * (1 - ((float)step / steps)));
            report(step + 1, results.Average(result => result.Loss));
        }
    }

    private static (double Loss, UNet Slopes) Learn(Backpropagation backpropagation, Example original, SeededRandom random)
    {
        Example example = original.Varied(random);
        using FeatureMaps input = NucleusNetwork.Input(example.Heights, example.Contrast, example.Stain);
        using FeatureMaps truth = NucleusNetwork.Folded(example.Truth.Planes);
        using FeatureMaps weights = NucleusNetwork.Folded(example.Weights.Planes);
        return backpropagation.Run(input, truth, weights);
    }

    private Example Draw(int number) => Example.Draw(new SeededRandom(seed, number));

    private void Move(UNet[] slopes, float rate) => workers.For(network.Layers.Length, layer =>
    {
        Convolution sum = slopes[0].Layers[layer].Filters;
        foreach (Convolution other in slopes.Skip(1).Select(each => each.Layers[layer].Filters))
        {
            TensorPrimitives.Add(sum.Weights, other.Weights, sum.Weights);
            TensorPrimitives.Add(sum.Biases, other.Biases, sum.Biases);
        }

        _optimiser.Step(layer, sum, rate);
    });
}
