namespace Salr.ML.Fits;

/// <summary>
/// Finds the options that were changed from their defaults, but that the rest of the settings leave with no effect.
/// </summary>
internal static class IdleOptions
{
    private static readonly SalrOptions Defaults = new();

    /// <summary>A warning for each. <see cref="SearchOptions.Levels"/> must have been filled in.</summary>
    public static IEnumerable<string> Warnings(SalrOptions options) => Rules(options)
        .Where(rule => rule.IsIdle)
        .Select(rule => $"{rule.Name} had no effect: {rule.Reason}.");

    private static IEnumerable<(bool IsIdle, string Name, string Reason)> Rules(SalrOptions options)
    {
        (SearchOptions search, WellOptions well) = (options.Search, options.Well);
        bool votes = search.Levels == 1;
        bool isDistance = well.Kind == WellKind.DistanceTransform;
        bool hasParticles = votes || search.SeedSource == SeedSource.Particles;
        bool isShaped = search.ParticleTypes > 1 || search.AsymmetricInteraction;
        const string NoParticles = "k-means++ seeds need no particles and no well";

        yield return (
            !votes && search.MinimumSupport != Defaults.Search.MinimumSupport,
            "Search.MinimumSupport",
            "replicates vote only when Search.Levels is 1");
        yield return (
            votes && search.SeedSource != SeedSource.Particles, "Search.SeedSource", "at one level, particles propose the seeds");
        yield return (!hasParticles && options.Particles != Defaults.Particles, "Particles", NoParticles);
        yield return (!hasParticles && options.Starts != Defaults.Starts, "Starts", NoParticles);
        yield return (!hasParticles && search.RecordTrajectories, "Search.RecordTrajectories", NoParticles);
        yield return (
            !hasParticles && well with { ColumnScales = null } != Defaults.Well, "Well, but for its ColumnScales,", NoParticles);
        yield return (
            isShaped && (!hasParticles || options.Particles.Coupling == 0),
            search.AsymmetricInteraction ? "Search.AsymmetricInteraction" : "Search.ParticleTypes",
            "there is no pair force");
        yield return (
            !isDistance && well.Depth != Defaults.Well.Depth, "Well.Depth", "only a distance transform is scaled to a depth");
        yield return (
            isDistance && (well.ForceScale, well.ForcePercentile) != (Defaults.Well.ForceScale, Defaults.Well.ForcePercentile),
            "Well.ForceScale or ForcePercentile",
            "a distance transform is scaled by Well.Depth");
        yield return (
            well.Bins != Defaults.Well.Bins && !isDistance
                && !(well.Kind == WellKind.BinnedDensity && votes && !search.JoinSeeds),
            "Well.Bins",
            "it sizes only the grids of the paper presets; set Well.KernelWidth instead");
        yield return (
            votes && options.Starts is { Positions: not null } and ({ OnLattice: false } or { WignerSeitzRadius: not null }),
            "Starts.OnLattice or WignerSeitzRadius",
            "Starts.Positions gives the starts");
    }
}
