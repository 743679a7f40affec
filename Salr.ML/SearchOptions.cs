namespace Salr.ML;

/// <summary>How seeds, the places where particles settle, are sought and made into clusters.</summary>
public sealed record SearchOptions
{
    /// <summary>The most dimensions that a model works in. Wider tables are projected.</summary>
    internal const int MostDimensions = 40;

    /// <summary>
    /// How deep the search goes. At 1, particles settle in the whole table at one extent, and the replicates vote.
    /// Above 1, they try several extents, and search again inside each part that they find, at that part's own scale.
    /// </summary>
    public int? Levels { get; init; }

    /// <summary>
    /// The most dimensions that particles move in, up to 40. With more columns, the best-splitting directions are used.
    /// </summary>
    public int Dimensions { get; init; } = 4;

    /// <summary>At one level, the share of the replicates that must find a centre for it to be kept.</summary>
    public double MinimumSupport { get; init; } = 0.5;

    /// <summary>Whether seeds with no valley of density between them become one cluster.</summary>
    public bool JoinSeeds { get; init; } = true;

    /// <summary>Whether to keep the particles' paths in the first search, as <see cref="SalrModel.Trajectories"/>.</summary>
    public bool RecordTrajectories { get; init; }

    internal void Validate()
    {
        Guard.InRange(Levels, 1, 20, nameof(Levels));
        Guard.InRange(Dimensions, 1, MostDimensions, nameof(Dimensions));
        Guard.InRange(MinimumSupport, 0, 1, nameof(MinimumSupport));
    }
}
