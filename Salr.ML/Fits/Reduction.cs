using System.Numerics.Tensors;
using Salr.ML.Mixtures;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// Projects a table that has more columns than its rows can support a covariance in. It keeps the principal components
/// that rise above noise, and the single columns that split by themselves, which components can miss.
/// </summary>
internal static class Reduction
{
    /// <summary>A table keeps at most one dimension for this many rows.</summary>
    private const int RowsPerDimension = 12;

    private const int PowerIterations = 3;
    private const int SpareDirections = 8;

    /// <summary>Orthonormal directions to keep, or null to keep the columns.</summary>
    public static float[][]? Directions(PointSet points, SalrOptions options, int fewestRows, Workers workers)
    {
        int most = Math.Clamp(points.Count / RowsPerDimension, options.Search.Dimensions, SearchOptions.MostDimensions);
        if (points.Dimensions <= most)
        {
            return null;
        }

        (float[] Direction, double Variance)[] components = PrincipalComponents(points, most, options.Seed ?? 0, workers);

        // Marchenko and Pastur: the widest component that independent columns give.
        double noise = Math.Pow(1 + Math.Sqrt((double)points.Dimensions / points.Count), 2);
        int signals = Math.Clamp(components.Count(component => component.Variance > noise), Math.Min(2, most), most);
        float[][] leading = [.. components.Take(signals).Select(component => component.Direction)];
        IEnumerable<float[]> candidates = leading
            .Take((most + 1) / 2)
            .Concat(SplittingColumns(points, fewestRows, workers).Take(most / 2))
            .Concat(leading);
        float[][] directions = Projection.Orthonormal(candidates, most);
        return directions.Length > 0 ? directions : [.. Projection.Columns(points.Dimensions).Take(1)];
    }

    /// <summary>The columns whose gain from a cut is more than the best of so many columns of noise would show.</summary>
    private static IEnumerable<float[]> SplittingColumns(PointSet points, int fewestRows, Workers workers)
    {
        double[] gains = workers.Map(
            points.Dimensions,
            column => SplitGain.Of(points.Axes[column].AsSpan(0, points.Count), fewestRows));
        double chance = (1 + Math.Sqrt(Math.Log(points.Dimensions))) / Math.Sqrt(points.Count);
        return Enumerable.Range(0, points.Dimensions)
            .Where(column => gains[column] > chance)
            .OrderByDescending(column => gains[column])
            .Select(column => Projection.Column(column, points.Dimensions));
    }

    /// <summary>Randomised subspace iteration (Halko, Martinsson and Tropp, 2011), which never forms the covariance.</summary>
    private static (float[] Direction, double Variance)[] PrincipalComponents(
        PointSet points,
        int count,
        int randomSeed,
        Workers workers)
    {
        var random = new SeededRandom(randomSeed, stream: -1_000_000);
        float[][] basis = [.. Enumerable.Range(0, Math.Min(count + SpareDirections, points.Dimensions))
            .Select(_ => Array.ConvertAll(points.Axes, _ => (float)random.NextGaussian()))];
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            float[][] last = basis;
            basis = Projection.Orthonormal(
                workers.Map(last.Length, i => ScatterTimes(points, last[i])),
                last.Length,
                leastNew: 1e-4f);
        }

        if (basis.Length == 0)
        {
            return [];
        }

        var moments = Moments.Of(
            new PointSet(workers.Map(basis.Length, i => points.Along(basis[i])), points.Weights, points.Count));
        return [.. Projection.PrincipalAxes(moments)
            .Select(axis => (Projection.Combine(basis, axis), moments.VarianceAlong(axis)))];
    }

    /// <summary>The sample's unweighted scatter, in which rare rows loom large, times a direction.</summary>
    private static float[] ScatterTimes(PointSet points, float[] direction)
    {
        float[] along = points.Along(direction);
        return Projection.Normalized(Array.ConvertAll(points.Axes, axis => TensorPrimitives.Dot<float>(axis, along)));
    }
}
