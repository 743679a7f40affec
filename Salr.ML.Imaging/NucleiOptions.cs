namespace Salr.ML.Imaging;

/// <summary>How the nuclei were made visible.</summary>
public enum Stain
{
    /// <summary>Bright nuclei on a dark ground, in one channel.</summary>
    Fluorescence,

    /// <summary>A colour image of haematoxylin and eosin, from which the haematoxylin is unmixed.</summary>
    HaematoxylinEosin,
}

/// <summary>How nuclei are told from the background, before their clumps are split.</summary>
public enum ForegroundMethod
{
    /// <summary>Each outline lies at the brightness of the edges near it, and clumps are cut along their dark valleys.</summary>
    EdgeLevel,

    /// <summary>The paper's: a Gaussian blur of one pixel, then an adaptive Otsu threshold on the logarithm.</summary>
    LogOtsu,

    /// <summary>The paper's gLoG: a threshold on the summed response of round and elliptical Laplacians of Gaussians.</summary>
    GeneralizedLaplacian,

    /// <summary>The paper's mLoG: as <see cref="GeneralizedLaplacian"/>, with the round filters alone.</summary>
    MultiscaleLaplacian,
}

/// <summary>Options for finding nuclei. The defaults need no size and no threshold.</summary>
public sealed record NucleiOptions
{
    internal const double SmallestRadius = 1;
    internal const double LargestRadius = 1000;

    /// <summary>The published method with nothing added: its blur, its threshold and its particles.</summary>
    public static NucleiOptions Paper { get; } =
        new() { Foreground = ForegroundMethod.LogOtsu, Splitting = SplittingOptions.Paper };

    /// <summary>Whether the images are masks already, in which any non-zero pixel is foreground.</summary>
    public bool IsMask { get; init; }

    /// <summary>How the nuclei were made visible.</summary>
    public Stain Stain { get; init; }

    /// <summary>
    /// Whether the nuclei are darker than their ground. Without it a field is read that way only if it plainly is, with a warning.
    /// </summary>
    public bool Dark { get; init; }

    /// <summary>
    /// The channel that shows the nuclei, counted from 1 as in ImageJ. It is needed only where the image leaves it open.
    /// </summary>
    public int? Channel { get; init; }

    /// <summary>The voxel size of stacks. When null it is the file's, and failing that voxels are taken for cubes.</summary>
    public VoxelSpacing? Spacing { get; init; }

    /// <summary>The radius of a typical nucleus, in pixel widths. When null it is estimated.</summary>
    public double? Radius { get; init; }

    /// <summary>How nuclei are told from the background.</summary>
    public ForegroundMethod Foreground { get; init; }

    /// <summary>How clumps are split.</summary>
    public SplittingOptions Splitting { get; init; } = new();

    /// <summary>The seed of the particles' starts. One seed gives one result, at any number of threads.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use; one a core when null.</summary>
    public int? NumberOfThreads { get; init; }

    internal int Threads => NumberOfThreads ?? Environment.ProcessorCount;

    /// <summary>A mask has no intensity worth measuring, unless it is one named channel among others.</summary>
    internal bool MeasuresIntensity => !IsMask || Channel is not null;

    internal void Validate()
    {
        Guard.Defined(Stain, nameof(Stain));
        Guard.Defined(Foreground, nameof(Foreground));
        Guard.AtLeast(Channel, 1, nameof(Channel));
        Guard.InRange(Radius, SmallestRadius, LargestRadius, nameof(Radius));
        Guard.AtLeast(NumberOfThreads, 1, nameof(NumberOfThreads));
        Spacing?.Validate(nameof(Spacing));
        ArgumentNullException.ThrowIfNull(Splitting);
        Splitting.Validate();
        if (Stain == Stain.HaematoxylinEosin && (IsMask || Channel is not null))
        {
            throw new ArgumentException(
                "Haematoxylin is unmixed from all three colours, " +
                "so Stain (--stain he) goes with neither IsMask (--mask) nor Channel (--channel).");
        }
    }
}
