using System.Text.Json.Serialization;
using Salr.ML.Rows;
using Salr.ML.Wells;

namespace Salr.ML.Fits.Rounds;

/// <summary>
/// A fit between two passes over its table. It says what to gather from any part of the rows, and makes the next round from
/// what all the parts gave. It never reads a row itself, so the passes may run in other processes.
/// </summary>
/// <param name="Options">The fit's options, with the seed and the depth of the search filled in.</param>
[JsonDerivedType(typeof(PilotRound), "pilot")]
[JsonDerivedType(typeof(RarityRound), "rarity")]
[JsonDerivedType(typeof(BinRound), "bins")]
[JsonDerivedType(typeof(CountRound), "count")]
[JsonDerivedType(typeof(FinishedFit), "finished")]
internal abstract record FitRound(SalrOptions Options)
{
    /// <summary>The most passes that a fit with these options makes.</summary>
    public static int MostPasses(SalrOptions options) => FitMethod.Of(options).BinsAllRows ? 4 : 3;

    public static FitRound First(SalrOptions options)
    {
        int levels = options.Search.Levels ?? (options.AttractiveExtent is null ? 2 : 1);
        bool hasPairForce = options.Search.SeedSource == SeedSource.Particles && options.Particles.Coupling > 0;
        int types = options.Search.ParticleTypes ?? (levels > 1 && hasPairForce ? 2 : 1);
        return new PilotRound(options with
        {
            Seed = options.Seed ?? 0,
            Replicates = options.Replicates ?? (levels == 1 ? 3 : 2),
            Search = options.Search with { Levels = levels, ParticleTypes = types },
        });
    }

    public abstract Gathered Gather(RowPass pass);

    /// <param name="all">What every row gave.</param>
    /// <param name="host">Where the work runs.</param>
    public abstract FitRound Next(Gathered all, FitHost host);
}

/// <summary>The threads of a fit's work, and who hears how far it has come.</summary>
internal sealed record FitHost(Workers Workers, IProgress<SalrProgress>? Progress)
{
    public void Report(string stage, double fraction) => Progress?.Report(new SalrProgress(stage, fraction));
}

/// <summary>
/// What one pass gathered from some rows. Each round fills in its own members, and each of them merges exactly.
/// </summary>
internal sealed record Gathered(string[] FeatureNames)
{
    public RowCensus? Census { get; init; }

    public RankedSample? Sample { get; init; }

    public BinCounts? Bins { get; init; }

    /// <summary>For each node's number, the rows whose leaf it is; at 0, the rows that get none.</summary>
    public long[]? Leaves { get; init; }

    public Gathered Merge(Gathered other) => this with
    {
        Census = Census?.Merge(other.Census!),
        Sample = Sample?.Merge(other.Sample!),
        Bins = Bins?.Merge(other.Bins!),
        Leaves = Leaves?.Zip(other.Leaves!, (own, more) => own + more).ToArray(),
    };
}
