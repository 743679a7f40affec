using System.Numerics.Tensors;

namespace Salr.ML.Search;

/// <summary>
/// Proposes rows drawn by their squared distance from the seeds so far (Arthur and Vassilvitskii, 2007). It is the yardstick
/// for the particles: it gets as many runs, and about as many seeds as they give.
/// </summary>
internal sealed class KMeansPlusPlusProposer(SalrOptions options) : ISeedProposer
{
    private const int SeedsPerExtent = 6;

    public Proposal[] Propose(View view, SeededRandom random, Workers workers)
    {
        long stream = (long)random.NextBits();
        return workers.Map(Extents.Runs(options, view), index =>
        {
            int step = index % Extents.Count;
            float[][] seeds = Draw(view.Rows, SeedsPerExtent * (step + 1), new SeededRandom(stream, index));
            return new Proposal(seeds, Extents.At(view.Extent, step));
        });
    }

    private static float[][] Draw(PointSet rows, int count, SeededRandom random)
    {
        var seeds = new List<float[]>();
        float[] least = [.. rows.Weights.Select(_ => 1e12f)];
        var distances = new float[least.Length];
        while (seeds.Count < count && TensorPrimitives.Sum<float>(least.AsSpan(0, rows.Count)) is > 0 and float total)
        {
            double left = random.NextDouble() * total;
            int row = 0;
            while (row < rows.Count - 1 && (left -= least[row]) > 0)
            {
                row++;
            }

            seeds.Add(rows.Point(row));
            rows.SquaredDistances(seeds[^1], 0, distances);
            TensorPrimitives.Min<float>(least, distances, least);
        }

        return [.. seeds];
    }
}
