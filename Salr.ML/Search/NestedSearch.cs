using Salr.ML.Mixtures;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>
/// The default search. No one extent suits every cluster, so particles settle in the whole table at a few extents set by
/// its spread, and then again inside each part that they find, in that part's own directions and at its own scale. A part
/// is final when Gaussians at its seeds explain it no better than one does.
/// </summary>
internal sealed class NestedSearch(PointSet points, SalrOptions options, int fewestRows, Workers workers)
{
    /// <summary>
    /// No level is begun with more seeds than this. It bounds the time of a fit, and the number of clusters.
    /// </summary>
    private const int MostSeeds = 500;

    private readonly ParticleEngine _engine = new(options.Particles);

    /// <summary>The widest extent tried among some points: their root mean square distance from their mean.</summary>
    public static double ExtentFor(PointSet view) => Math.Max(1e-4, Math.Sqrt(view.Dimensions) * Moments.Of(view).Spread);

    /// <param name="givenStarts">The caller's starts for the first search, in the working space, or null.</param>
    /// <param name="report">Told the share of the levels done.</param>
    public SearchResult Run(float[][]? givenStarts, Action<double> report)
    {
        var whole = Seed.OfAll(points);
        var root = new PartSearch(points, whole, options, _engine, fewestRows, new SeededRandom(options.Seed ?? 0, stream: 1))
        {
            IsFirst = true,
            GivenStarts = givenStarts,
        };
        Seed[] open = root.Split(workers);
        List<Trial> trials = [.. root.Trials];
        var final = new List<Seed>();
        int levels = open.Length > 1 ? options.Search.Levels ?? 1 : 1;
        for (int level = 1; level < levels && open.Length > 0 && final.Count + open.Length <= MostSeeds; level++)
        {
            report((double)level / levels);
            PartSearch[] searches = [.. open.Select((part, index) =>
                new PartSearch(
                    points,
                    part,
                    options,
                    _engine,
                    fewestRows,
                    new SeededRandom(options.Seed ?? 0, (level << 16) + index)))];
            Seed[][] parts = workers.Map(searches.Length, index => searches[index].Split(workers.Single));
            trials.AddRange(searches.SelectMany(search => search.Trials));
            final.AddRange(parts.Where(split => split.Length == 1).Select(split => split[0]));
            open = [.. parts.Where(split => split.Length > 1).SelectMany(split => split)];
        }

        return new SearchResult([.. final, .. open], trials, root.First);
    }
}
