namespace Salr.ML;

/// <summary>What the confining potential is made from.</summary>
public enum WellKind
{
    /// <summary>The binned density where particles move in one or two dimensions, and the unbinned one in more.</summary>
    Automatic,

    /// <summary>One over the smoothed counts on a grid, as in the paper's 5-D example.</summary>
    BinnedDensity,

    /// <summary>One over a kernel density, summed over each particle's neighbours. It needs no grid.</summary>
    UnbinnedDensity,

    /// <summary>One over the distance to the edge of the grid's dense cells, as in the paper's 3-D example.</summary>
    DistanceTransform,
}

/// <summary>The confining potential, V. Lengths are in standard deviations of the columns.</summary>
public sealed record WellOptions
{
    /// <summary>What the potential is made from.</summary>
    public WellKind Kind { get; init; }

    /// <summary>
    /// The density at which V is 1, in the first search: a share of the total weight, in one bin or under one kernel.
    /// For the distance transform, it is the threshold of the mask.
    /// </summary>
    public double? DensityFloor { get; init; }

    /// <summary>The width of the density's smoothing in the first search. A bin is two widths across.</summary>
    public double? KernelWidth { get; init; }

    /// <summary>Where seeds are not joined and no kernel width is given, the number of bins along an average axis.</summary>
    public int Bins { get; init; } = 30;

    /// <summary>The size to which a density's force is scaled at <see cref="ForcePercentile"/>.</summary>
    public double ForceScale { get; init; } = 0.4;

    /// <summary>The percentile of |∇V|, over the places where V is under 1, that is scaled to <see cref="ForceScale"/>.</summary>
    public double ForcePercentile { get; init; } = 99;

    /// <summary>The paper's λmax: the depth to which the distance transform is scaled.</summary>
    public double Depth { get; init; } = 18;

    /// <summary>For each feature, the length in its own units that counts as 1, in place of its standard deviation.</summary>
    public IReadOnlyList<double>? ColumnScales { get; init; }

    /// <summary>The most memory that a grid may take, in megabytes. A larger one is refused before it is allocated.</summary>
    public int MemoryLimitMegabytes { get; init; } = 1000;

    internal void Validate()
    {
        Guard.Defined(Kind, nameof(Kind));
        Guard.InRange(DensityFloor, 1e-15, 1, nameof(DensityFloor));
        Guard.InRange(KernelWidth, 1e-6, 1e4, nameof(KernelWidth));
        Guard.InRange(Bins, 3, 100_000, nameof(Bins));
        Guard.InRange(ForceScale, 1e-4, 100, nameof(ForceScale));
        Guard.InRange(ForcePercentile, 1, 100, nameof(ForcePercentile));
        Guard.InRange(Depth, 2, 1000, nameof(Depth));
        Guard.InRange(MemoryLimitMegabytes, 1, 8000, nameof(MemoryLimitMegabytes));
        foreach (double scale in ColumnScales ?? [])
        {
            Guard.Positive(scale, nameof(ColumnScales));
        }
    }
}
