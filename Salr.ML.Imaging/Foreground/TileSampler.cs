using Salr.ML.Imaging.Filters;

namespace Salr.ML.Imaging.Foreground;

/// <summary>Draws values evenly from a filtered image, for a global threshold, without ever holding all of it.</summary>
internal static class TileSampler
{
    private const int Wanted = 1 << 18;

    public static float[] Sample(NuclearSignal signal, ISegmenter segmenter, Func<Plane, Plane> filter, ParallelOptions parallel)
    {
        Tile[] tiles = Tile.Cover(signal.Extent, segmenter);
        var samples = new float[tiles.Length][];
        Parallel.For(0, tiles.Length, parallel, i =>
        {
            using var scratch = new Scratch();
            float[] values = filter(signal.Read(tiles[i].Padded)).Values;

            // An odd step does not keep to the same few columns of an even width.
            int step = (int)((long)values.Length * tiles.Length / Wanted) | 1;
            samples[i] = [.. Enumerable.Range(0, Math.Max(1, values.Length / step)).Select(index => values[index * step])];
        });
        return [.. samples.SelectMany(sample => sample)];
    }
}
