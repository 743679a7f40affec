using Salr.ML.Mixtures;
using Salr.ML.Particles;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>The paper's search: particles settle in the whole table at one extent, and the replicates vote.</summary>
/// <param name="points">The table's sample.</param>
/// <param name="options">The fit's options.</param>
/// <param name="paperGrid">Asks for a binned well to be made as published; or null.</param>
/// <param name="workers">The threads.</param>
internal sealed class VotingSearch(PointSet points, SalrOptions options, PaperGrid? paperGrid, Workers workers)
{
    /// <summary>The paper's Wigner-Seitz radius for its 5-D table.</summary>
    private const double BinsPerParticle = 5;

    /// <summary>The paper's 3-D example has some ten particles for each centre: its rs is about half of its ra.</summary>
    private const double ExtentsPerParticle = 0.4;

    private const int MostParticles = 400;
    private const int MostRows = 8000;
    private const int MostDensityPoints = 2500;

    /// <param name="givenStarts">The caller's starts in the working space, or null.</param>
    public SearchResult Run(float[][]? givenStarts)
    {
        var random = new SeededRandom(options.Seed ?? 0, stream: 1);
        bool projected = points.Dimensions > options.Search.Dimensions;
        float[][] directions = projected
            ? Projection.PrincipalAxes(Moments.Of(points))[..options.Search.Dimensions]
            : [.. Projection.Columns(points.Dimensions)];
        PointSet view = projected ? points.Project(directions) : points;
        Settling settling =
            BuildWell(view, projected && paperGrid is not null ? new PaperGrid(null, view.Count) : paperGrid, random);
        float[][]? starts = givenStarts is null
            ? null
            : settling.WithinBand(givenStarts.Select(start => Projection.Onto(directions, start)));
        Settled[] runs = workers.Map(options.Replicates ?? 1, replicate =>
        {
            var own = new SeededRandom(options.Seed ?? 0, stream: 2 + replicate);
            return settling.Run(
                starts ?? ChooseStarts(settling, own),
                own,
                replicate == 0 && options.Search.RecordTrajectories,
                workers.Cancellation);
        });
        var trial = new Trial(
            [.. runs.Select(run => view.NearestPoints(run.Centers))],
            runs.Count(run => !run.Converged));
        return new SearchResult(
            Parts(settling.Vote(runs), runs.Length, view, projected),
            [trial],
            new FirstRun(settling, directions, runs[0].Frames));
    }

    private Settling BuildWell(PointSet view, PaperGrid? grid, SeededRandom random)
    {
        double extent = options.AttractiveExtent ?? Extents.Widest(view);
        PointSet rows = options.Well.Kind is WellKind.Automatic or WellKind.UnbinnedDensity
            ? Thinning.ByCrowding(view, extent / 2, MostRows, random).Points
            : view;
        var builder = new WellBuilder(rows, options, new ParticleEngine(options.Particles), grid);
        return builder.Build(extent, options.Well.KernelWidth, options.Well.DensityFloor, MostDensityPoints, random);
    }

    private float[][] ChooseStarts(Settling settling, SeededRandom random)
    {
        if (options.Starts.WignerSeitzRadius is { } radius)
        {
            return settling.ChooseStarts(radius, random);
        }

        bool asPaper = options.Well.Kind == WellKind.BinnedDensity && paperGrid is not null;
        return settling.ChooseStarts(
            asPaper ? BinsPerParticle * 2 * settling.KernelWidth : ExtentsPerParticle * settling.Extent,
            MostParticles,
            random);
    }

    private Part[] Parts(VotedCenter[] centers, int runs, PointSet view, bool projected)
    {
        if (centers.Length == 0)
        {
            return [];
        }

        double enough = Math.Min(options.Search.MinimumSupport * runs, centers.Max(center => center.Votes));
        VotedCenter[] kept = [.. centers.Where(center => center.Votes >= enough)];
        float[][] places = [.. kept.Select(center => center.Position)];
        int[][] members = PointSet.Members(view.NearestPlaces(places), places.Length);
        if (projected)
        {
            places = [.. view.NearestPoints(places).Select(points.Point)];
        }

        return [.. kept.Select((center, i) => new Part(places[i], members[i], (double)center.Votes / runs))
            .Where(part => part.Rows.Length > 0)];
    }
}
