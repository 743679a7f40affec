namespace Salr.ML;

/// <summary>What proposes the seeds of a nested search.</summary>
public enum SeedSource
{
    /// <summary>The places where particles settle.</summary>
    Particles,

    /// <summary>Rows drawn as in k-means++, with no particles and no well. It is there to compare them with.</summary>
    KMeansPlusPlus,
}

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

    /// <summary>
    /// True for the default fit, which grows fine leaves from the seeds and joins those that no valley parts. False for the
    /// paper's, which makes one cluster of each seed.
    /// </summary>
    public bool JoinSeeds { get; init; } = true;

    /// <summary>What proposes seeds, above one level.</summary>
    public SeedSource SeedSource { get; init; }

    /// <summary>
    /// The number of types of particle that settle together, from 1 to 3. Each type has 0.65 of the attractive extent of the
    /// one before, so that small clumps can settle between large ones. Null gives 2 in a nested search, and 1 at one level.
    /// </summary>
    public int? ParticleTypes { get; init; }

    /// <summary>
    /// Whether each particle measures its distances in the covariance of the rows around it, so that one clump covers a
    /// stretched population. Two particles then no longer pull each other equally.
    /// </summary>
    public bool AsymmetricInteraction { get; init; }

    /// <summary>Whether to keep the particles' paths in the first search, as <see cref="SalrModel.Trajectories"/>.</summary>
    public bool RecordTrajectories { get; init; }

    internal void Validate()
    {
        Guard.InRange(Levels, 1, 20, nameof(Levels));
        Guard.InRange(Dimensions, 1, MostDimensions, nameof(Dimensions));
        Guard.InRange(MinimumSupport, 0, 1, nameof(MinimumSupport));
        Guard.Defined(SeedSource, nameof(SeedSource));
        Guard.InRange(ParticleTypes ?? 1, 1, 3, nameof(ParticleTypes));
    }
}
