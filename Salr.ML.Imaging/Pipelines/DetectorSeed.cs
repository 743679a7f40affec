using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Salr.ML.Imaging.Pipelines;

/// <summary>
/// Draws a seed from the MLContext of a transforms catalog. Its generator is internal, but a built-in transform's random
/// features show it.
/// </summary>
internal static class DetectorSeed
{
    /// <summary>
    /// Takes its place in the context's sequence now, as a built-in estimator does, and draws when first asked.
    /// </summary>
    public static Lazy<int> From(TransformsCatalog catalog)
    {
        ApproximatedKernelMappingEstimator features = catalog.ApproximatedKernelMap(nameof(Point.Place), rank: 4);
        return new Lazy<int>(() =>
        {
            IDataView points = new MLContext(0).Data.LoadFromEnumerable([new Point { Place = [0] }, new Point { Place = [1] }]);
            float[] drawn = features.Fit(points).Transform(points).GetColumn<float[]>(nameof(Point.Place)).First();

            // Rounded, so that the last digits of a cosine, which differ between processors, do not count.
            return (int)(drawn.Aggregate(0UL, (hash, value) => SeededRandom.Mix(hash + (ulong)(1000 * (value + 2)))) >> 33);
        });
    }

    private sealed class Point
    {
        [VectorType(1)]
        public float[] Place { get; set; } = [];
    }
}
