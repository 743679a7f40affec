using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>A seed, which is a place where particles settled, and the rows of the sample that start out as its own.</summary>
/// <param name="Seed">The place, in the model's working space.</param>
/// <param name="Rows">Indices into the sample.</param>
/// <param name="Votes">At one level, the share of the replicates that found it.</param>
internal sealed record Part(float[] Seed, int[] Rows, double Votes = 1)
{
    /// <summary>One part that holds all the points, with its seed at their mean.</summary>
    public static Part Whole(PointSet points) =>
        new(Array.ConvertAll(Moments.Of(points).Mean, value => (float)value), [.. Enumerable.Range(0, points.Count)]);
}

/// <summary>One search for seeds among some rows.</summary>
/// <param name="Runs">For each run of the particles, the row nearest to each of its centres.</param>
/// <param name="Unsettled">How many of the runs did not come to rest.</param>
internal sealed record Trial(int[][] Runs, int Unsettled);

/// <summary>The well of the first search, and the first run of the particles in it.</summary>
/// <param name="Settling">The well.</param>
/// <param name="Directions">The directions of the working space in which the particles moved.</param>
/// <param name="Frames">Their positions at every step, if recorded.</param>
internal sealed record FirstRun(Settling Settling, float[][] Directions, IReadOnlyList<float[][]> Frames);

/// <summary>The parts of a table, which between them hold every row of its sample, and the searches that led to them.</summary>
internal sealed record SearchResult(IReadOnlyList<Part> Parts, IReadOnlyList<Trial> Trials, FirstRun? First);
