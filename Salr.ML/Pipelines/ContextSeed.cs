using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Salr.ML.Pipelines;

/// <summary>
/// Draws a seed from an MLContext. Its generator is internal, but a built-in trainer's random start shows it: KMeans on
/// as many points as clusters gives those points back in an order that the generator chose.
/// </summary>
internal static class ContextSeed
{
    private const int Points = 16;

    /// <summary>Takes its place in the context's sequence now, as a built-in trainer does, and draws when first asked.</summary>
    public static Lazy<int> From(ClusteringCatalog.ClusteringTrainers catalog)
    {
        KMeansTrainer trainer = catalog.KMeans(new KMeansTrainer.Options
        {
            NumberOfClusters = Points,
            InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.KMeansPlusPlus,
            MaximumNumberOfIterations = 1,
            NumberOfThreads = 1,
        });
        return new Lazy<int>(() => Draw(trainer));
    }

    private static int Draw(KMeansTrainer trainer)
    {
        IDataView points = new MLContext(0).Data.LoadFromEnumerable(
            Enumerable.Range(0, Points).Select(point => new Point { Features = [point] }).ToList());
        VBuffer<float>[]? centroids = null;
        trainer.Fit(points).Model.GetClusterCentroids(ref centroids, out int count);
        ulong hash = centroids.Take(count).Aggregate(
            0UL,
            (sum, centroid) => SeededRandom.Mix(sum + 1 + (ulong)centroid.GetItemOrDefault(0)));
        return (int)(hash >> 33);
    }

    private sealed class Point
    {
        [VectorType(1)]
        public float[] Features { get; set; } = [];
    }
}
