namespace Salr.ML;

/// <summary>
/// The settings of a fit. None is needed: what is left null is chosen from the data, and
/// <see cref="SalrModel.Options"/> reports the choice. Lengths are in standard deviations of the columns.
/// </summary>
public sealed record SalrOptions
{
    /// <summary>
    /// The published method with the settings of its 5-D example, and nothing added: one extent, a binned density, and
    /// one cluster for each centre. It suits up to about five columns and a million rows or more.
    /// </summary>
    public static SalrOptions Paper { get; } = new()
    {
        AttractiveExtent = 2,
        Replicates = 5,
        Search = new SearchOptions { Levels = 1, Dimensions = SearchOptions.MostDimensions, JoinSeeds = false },
        Well = new WellOptions { Kind = WellKind.BinnedDensity },
        Starts = new StartOptions { LowestPotential = 1.0 / 6, HighestPotential = 1.0 / 4 },
        Particles = new ParticleOptions { SolverExtent = 12, PairMinimum = 1.8, Metric = new DistanceMetric(4) },
    };

    /// <summary>
    /// The published method with the settings of its 3-D example: the dense cells of a grid are taken as a mask, whose
    /// distance transform makes the well. It suits overlapping round clusters of like size, in up to about four columns.
    /// </summary>
    public static SalrOptions PaperDistanceTransform { get; } = new()
    {
        Replicates = 20,
        Search = Paper.Search,
        Well = new WellOptions { Kind = WellKind.DistanceTransform },
        Starts = new StartOptions { HighestPotential = 1.0 / 5 },
        Particles = new ParticleOptions(),
    };

    /// <summary>The column of features: a vector or a scalar, of any numeric type.</summary>
    public string FeatureColumnName { get; init; } = "Features";

    /// <summary>Several numeric columns that together are the features, in place of <see cref="FeatureColumnName"/>.</summary>
    public IReadOnlyList<string>? FeatureColumnNames { get; init; }

    /// <summary>An optional column of row weights, none negative. Only their ratios matter.</summary>
    public string? ExampleWeightColumnName { get; init; }

    /// <summary>
    /// If given, the transformer also adds a column of this name, an <see cref="int"/>: the <see cref="SalrNode.Id"/> of each
    /// row's leaf, or 0 for a row with no label.
    /// </summary>
    public string? LeafColumnName { get; init; }

    /// <summary>
    /// Cuts the tree into exactly this many clusters, from 1 to 1000. Null cuts it at the valleys. If the table cannot hold so
    /// many, the fit fails and says how many it can.
    /// </summary>
    public int? NumberOfClusters { get; init; }

    /// <summary>
    /// Cuts the tree into this many times the clusters that valleys part, from 0.1 to 10. No value divides a plain Gaussian.
    /// </summary>
    public double Resolution { get; init; } = 1;

    /// <summary>
    /// The paper's ra: the distance within which particles attract, and so about the least distance between two seeds.
    /// Giving it makes the search use that one scale, unless <see cref="SearchOptions.Levels"/> is given too.
    /// </summary>
    public double? AttractiveExtent { get; init; }

    /// <summary>The seed of every random choice. Null takes one from the MLContext, or 0 where there is none.</summary>
    public int? Seed { get; init; }

    /// <summary>The most threads to use. Null uses every core. The result does not depend on it.</summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>How many times the particles settle at each scale, from fresh starts.</summary>
    public int? Replicates { get; init; }

    /// <summary>How seeds are sought and made into clusters.</summary>
    public SearchOptions Search { get; init; } = new();

    /// <summary>The confining potential.</summary>
    public WellOptions Well { get; init; } = new();

    /// <summary>Where the particles start.</summary>
    public StartOptions Starts { get; init; } = new();

    /// <summary>The particles' physics. The default damps faster than the paper, since a fit makes many runs.</summary>
    public ParticleOptions Particles { get; init; } = new() { SolverExtent = 12, PairMinimum = 1.8, DampingRate = 4e-3 };

    internal IReadOnlyList<string> InputColumns => FeatureColumnNames ?? [FeatureColumnName];

    internal void Validate()
    {
        if (InputColumns.Count == 0 || InputColumns.Any(string.IsNullOrEmpty))
        {
            throw new ArgumentException("Name at least one feature column, and no empty name.", nameof(FeatureColumnNames));
        }

        if (LeafColumnName is "" or "PredictedLabel" or "Score" or "Confidence" or "OutlierScore")
        {
            throw new ArgumentException($"The leaf column cannot be named '{LeafColumnName}'.", nameof(LeafColumnName));
        }

        Guard.InRange(NumberOfClusters, 1, 1000, nameof(NumberOfClusters));
        Guard.InRange(Resolution, 0.1, 10, nameof(Resolution));
        Guard.InRange(AttractiveExtent, 1e-4, 1e4, nameof(AttractiveExtent));
        Guard.InRange(NumberOfThreads, 1, 4096, nameof(NumberOfThreads));
        Guard.InRange(Replicates, 1, 1000, nameof(Replicates));
        ArgumentNullException.ThrowIfNull(Search);
        ArgumentNullException.ThrowIfNull(Well);
        ArgumentNullException.ThrowIfNull(Starts);
        ArgumentNullException.ThrowIfNull(Particles);
        Search.Validate();
        Well.Validate();
        Starts.Validate();
        Particles.Validate();
    }
}
