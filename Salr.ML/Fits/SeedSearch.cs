using Salr.ML.Rows;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>The names of the stages that a fit reports, besides its passes over the rows.</summary>
internal static class FitStages
{
    public const string Settling = "Settling particles";
    public const string Shaping = "Shaping clusters";
    public const string Resampling = "Measuring stability";
    public const string Done = "Done";
}

/// <summary>Runs the search that the options ask for: by votes at one level, and nested at more.</summary>
internal static class SeedSearch
{
    public static SearchResult Run(
        TableSummary summary,
        WorkingSpace space,
        SalrOptions options,
        PaperGrid? paperGrid,
        Workers workers,
        Action<string, double> report)
    {
        float[][]? starts = options.Starts.Positions?.Select(space.Map.Map).ToArray();
        SearchResult search = summary.Profiles.All(profile => profile.IsConstant) ? new SearchResult([], [], null)
            : options.Search.Levels == 1 ? new VotingSearch(space.Points, options, paperGrid, workers).Run(starts)
            : NestedSearch.Run(
                space.Points,
                new PartSearch(space.Points, Proposer(options, starts), options, space.FewestRows),
                options,
                workers,
                done => report(FitStages.Settling, done));

        // A table too small or too sparse to hold a well is one part.
        return search.Parts.Count > 0 ? search : search with { Parts = [Part.Whole(space.Points) with { Votes = 0 }] };
    }

    private static ISeedProposer Proposer(SalrOptions options, float[][]? starts) =>
        options.Search.SeedSource == SeedSource.Particles
            ? new ParticleProposer(options, starts)
            : new KMeansPlusPlusProposer(options);
}
