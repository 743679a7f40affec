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
    /// <summary>
    /// A small network, trained on generated scenes, weighs edges, dark lines and shape at the nuclei's own scale.
    /// </summary>
    EdgeLevel,

    /// <summary>The paper's: a Gaussian blur of one pixel, then an adaptive Otsu threshold on the logarithm.</summary>
    LogOtsu,

    /// <summary>The paper's gLoG: a threshold on the summed response of round and elliptical Laplacians of Gaussians.</summary>
    GeneralizedLaplacian,

    /// <summary>The paper's mLoG: as <see cref="GeneralizedLaplacian"/>, with the round filters alone.</summary>
    MultiscaleLaplacian,
}

/// <summary>What to measure besides each nucleus's shape and intensity.</summary>
[Flags]
public enum NucleiMeasures
{
    /// <summary>Nothing more. Intensities are then as stored.</summary>
    None = 0,

    /// <summary>The number, area and brightness of the foci in each marker's channel, and the number of micronuclei.</summary>
    Foci = 1,

    /// <summary>Each marker's mean in a ring of cytoplasm, and the ratio of the nucleus to it.</summary>
    Ring = 2,

    /// <summary>The granularity of the nuclear stain, and its rim against its centre.</summary>
    Texture = 4,

    /// <summary>All three.</summary>
    All = Foci | Ring | Texture,
}

/// <summary>Options for finding nuclei. The defaults need no size and no threshold.</summary>
public sealed record NucleiOptions
{
    internal const double SmallestRadius = 1;
    internal const double LargestRadius = 1000;

    private readonly int? _seed;

    /// <summary>The published method with nothing added: its blur, its threshold and its particles.</summary>
    public static NucleiOptions Paper { get; } =
        new() { Foreground = ForegroundMethod.LogOtsu, Splitting = SplittingOptions.Paper };

    /// <summary>Whether the images are masks already, in which any non-zero pixel is foreground.</summary>
    public bool IsMask { get; init; }

    /// <summary>How the nuclei were made visible.</summary>
    public Stain Stain { get; init; }

    /// <summary>
    /// Whether the nuclei are darker than their ground. Without it a field is read that way only if it plainly is, with a
    /// warning.
    /// </summary>
    public bool Dark { get; init; }

    /// <summary>
    /// The channel that shows the nuclei, counted from 1 as in ImageJ. It is needed only where the image leaves it open.
    /// </summary>
    public int? Channel { get; init; }

    /// <summary>
    /// The channels' names, which the table's columns then carry. <c>DAPI,H2AX</c> names the channels of each image.
    /// <c>DAPI=_w1,H2AX=_w2</c> also makes one field of the files whose names differ only in those parts; its first channel
    /// is the nuclear stain unless <see cref="Channel"/> says otherwise.
    /// </summary>
    public string? Channels { get; init; }

    /// <summary>
    /// A regular expression for file names, with groups named <c>plate</c>, <c>well</c> (or <c>row</c> and <c>column</c>)
    /// and <c>site</c>. Without it, the usual names are understood when <see cref="Channels"/> is given.
    /// </summary>
    public string? NamePattern { get; init; }

    /// <summary>
    /// What more to measure. With any of it, intensities are less the local background, and sizes are also given in microns.
    /// </summary>
    public NucleiMeasures Measure { get; init; }

    /// <summary>A pixel's width in microns, in place of the file's. With it, sizes are also given in microns.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The voxel size of stacks. When null it is the file's, and failing that voxels are taken for cubes.</summary>
    public VoxelSpacing? Spacing { get; init; }

    /// <summary>The radius of a typical nucleus, in pixel widths. When null it is estimated.</summary>
    public double? Radius { get; init; }

    /// <summary>How nuclei are told from the background.</summary>
    public ForegroundMethod Foreground { get; init; }

    /// <summary>How clumps are split.</summary>
    public SplittingOptions Splitting { get; init; } = new();

    /// <summary>
    /// The seed of the particles' starts. One seed gives one result, at any number of threads. Unless it is set, it is 0,
    /// and in a pipeline it is drawn from the MLContext.
    /// </summary>
    public int Seed
    {
        get => _seed ?? 0;
        init => _seed = value;
    }

    /// <summary>The most threads to use; one a core when null.</summary>
    public int? NumberOfThreads { get; init; }

    internal bool HasSeed => _seed is not null;

    internal ChannelList? ChannelList => Channels is null ? null : ChannelList.Parse(Channels);

    internal bool NamesWells => Channels is not null || NamePattern is not null;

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
        Guard.Positive(PixelSize, nameof(PixelSize));
        Spacing?.Validate(nameof(Spacing));
        ArgumentNullException.ThrowIfNull(Splitting);
        Splitting.Validate();
        if (Stain == Stain.HaematoxylinEosin && (IsMask || Channel is not null))
        {
            throw new ArgumentException(
                "Haematoxylin is unmixed from all three colours, " +
                "so Stain (--stain he) goes with neither IsMask (--mask) nor Channel (--channel).");
        }

        if (Dark && (IsMask || Stain == Stain.HaematoxylinEosin))
        {
            throw new ArgumentException(
                "Dark (--dark) is for one channel of dark nuclei, and goes with neither IsMask (--mask) nor Stain (--stain he).");
        }

        ValidatePlate();
    }

    private void ValidatePlate()
    {
        Guard.InRange((int)Measure, 0, (int)NucleiMeasures.All, nameof(Measure));
        Guard.InRange(Channel, 1, ChannelList?.Names.Length ?? int.MaxValue, "Channel (--channel)");
        if (NamePattern is not null)
        {
            _ = Plates.PlateNames.Compile(NamePattern);
        }

        if (Measure != NucleiMeasures.None && (Stain == Stain.HaematoxylinEosin || (!MeasuresIntensity && Channels is null)))
        {
            throw new ArgumentException(
                "Measure (--measure) needs fluorescence. It goes with neither --stain he, nor a mask that is not " +
                "one of the channels named by --channel or --channels.");
        }
    }
}
