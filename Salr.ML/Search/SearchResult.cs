using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>A place where particles settled, and the rows of the sample that start out as its own.</summary>
/// <param name="Place">The place, in the model's working space.</param>
/// <param name="Rows">Indices into the sample.</param>
/// <param name="Votes">At one level, the share of the replicates that found it.</param>
/// <param name="Blurs">How many splits in a row have left these rows running into their neighbours.</param>
internal sealed record Seed(float[] Place, int[] Rows, double Votes = 1, int Blurs = 0)
{
    /// <summary>One seed at the mean of the points, which owns them all.</summary>
    public static Seed OfAll(PointSet points) =>
        new(Array.ConvertAll(Moments.Of(points).Mean, value => (float)value), [.. Enumerable.Range(0, points.Count)]);
}

/// <summary>One search for seeds among some rows.</summary>
/// <param name="Rows">The rows searched.</param>
/// <param name="Runs">For each run of the particles, the row nearest to each of its centres.</param>
/// <param name="Unsettled">How many of the runs did not come to rest.</param>
internal sealed record Trial(int[] Rows, int[][] Runs, int Unsettled);

/// <summary>The well of the first search, and the first run of the particles in it.</summary>
/// <param name="Settling">The well.</param>
/// <param name="Directions">The directions of the working space in which the particles moved.</param>
/// <param name="Frames">Their positions at every step, if recorded.</param>
internal sealed record FirstRun(Settling Settling, float[][] Directions, IReadOnlyList<float[][]> Frames);

/// <summary>The seeds of a table, which between them own every row of its sample, and the searches that led to them.</summary>
internal sealed record SearchResult(IReadOnlyList<Seed> Seeds, IReadOnlyList<Trial> Trials, FirstRun? First);
