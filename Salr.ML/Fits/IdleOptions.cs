using System.Globalization;
using Salr.ML.Models;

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

    /// <summary>A warning, if the options ask for a resolution that changes nothing, or less than it says.</summary>
    public static string[] OfResolution(SalrOptions options, CutState cuts)
    {
        string? reason = options.Resolution == 1 ? null
            : options.NumberOfClusters is not null ? "NumberOfClusters (--k) sets the number of clusters"
            : cuts.At(options.Resolution) != cuts.Natural ? null
            : options.Resolution < 1 || cuts.Natural < cuts.Finest ? $"it is too near 1 to change a count of {cuts.Natural}"
            : FitMethod.Of(options).SeedsAreClusters
                ? "the paper's method makes one cluster of each centre. For more centres, lower AttractiveExtent (--extent)"
                : "no cluster shows signs of being several. NumberOfClusters (--k) can still divide them";
        string resolution = options.Resolution.ToString(CultureInfo.InvariantCulture);
        bool isCapped = Math.Round(cuts.Natural * options.Resolution, MidpointRounding.AwayFromZero) > cuts.Finest;
        return reason is not null ? [$"Resolution (--resolution) {resolution} had no effect: {reason}."]
            : isCapped ? [$"Resolution (--resolution) {resolution} stops at {cuts.Finest} clusters, since none of those shows "
                + "signs of being several. NumberOfClusters (--k) can still divide them."]
            : [];
    }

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
                && !(well.Kind == WellKind.BinnedDensity && votes && FitMethod.Of(options).BinsAllRows),
            "Well.Bins",
            "it sizes only the grids of the paper presets; set Well.KernelWidth instead");
        yield return (
            votes && options.Starts is { Positions: not null } and ({ OnLattice: false } or { WignerSeitzRadius: not null }),
            "Starts.OnLattice or WignerSeitzRadius",
            "Starts.Positions gives the starts");
    }
}
