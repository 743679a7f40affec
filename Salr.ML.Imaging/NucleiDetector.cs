using Salr.ML.Imaging.Foreground;
using Salr.ML.Imaging.Measuring;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Imaging;

/// <summary>Finds, splits and measures the nuclei of one image or mask, with no pipeline.</summary>
public static class NucleiDetector
{
    // Outlines in tissue are frayed, and its mask is full of scraps. Told a larger size, the splitter cuts fewer nuclei at dents.
    private const double TissueRadiusFactor = 1.3;

    /// <summary>Finds the nuclei of an image. A blank image, or one of noise alone, has none.</summary>
    /// <param name="image">The image or stack.</param>
    /// <param name="options">The options; the defaults when null.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidDataException">
    /// The image does not say which channel shows the nuclei, or lacks the one named.
    /// </exception>
    public static NucleiResult Detect(
        MicroscopeImage image, NucleiOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        options ??= new NucleiOptions();
        options.Validate();
        (image, options) = NamedChannels.Apply(image, options);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellationToken };
        VoxelSpacing? known = options.Spacing ?? image.Spacing;
        VoxelSpacing spacing = image.Extent.IsStack && known is not null ? known.InPixels : VoxelSpacing.Cubic;
        var grid = new MaskGrid(image.Width, image.Height, image.Depth, spacing.X, spacing.Y, spacing.Z);
        NuclearSignal? signal = options.IsMask ? null : NuclearChannel.SignalOf(image, options);
        Survey? survey = signal is null ? null : Survey.Of(signal, options.Radius, parallel);
        ForegroundMask mask = signal is null ? NuclearChannel.MaskOf(image, options)
            : survey is null ? new ForegroundMask(image.Extent)
            : ForegroundMask.Of(signal, SegmenterFor(signal, survey, options, spacing, parallel), parallel);

        bool isTissue = options is { Stain: Stain.HaematoxylinEosin, Foreground: ForegroundMethod.EdgeLevel };
        var request = new SplitRequest(mask.Pixels, grid)
        {
            Options = options.Splitting,
            Radius = isTissue ? TissueRadiusFactor * survey?.Radius : options.Radius,
            Seed = options.Seed,
            Threads = options.NumberOfThreads,
        };
        SplitResult split = MaskSplitter.Split(request, cancellationToken);
        mask.CloseSeams(split.Labels);
        split = isTissue ? TissueDebris.Remove(split, mask.Pixels, grid, signal!) : split;

        MeasuredField measured = FieldMeasurer.Measure(image, split, mask.Pixels, grid, options, parallel);
        List<string> warnings = [.. image.Header.Warnings, .. measured.Warnings];
        if (image.Extent.IsStack && known is null)
        {
            warnings.Add(
                "The stack gives no voxel size, so its voxels were taken for cubes. " +
                "Set it with --spacing, or NucleiOptions.Spacing.");
        }

        return new NucleiResult(image, split.Labels, measured)
        {
            Signal = signal,
            Options = options,
            Spacing = known,
            Warnings = warnings,
        };
    }

    /// <summary>Splits the objects of a mask into nuclei.</summary>
    /// <param name="mask">True for foreground, indexed by row and then column. It is not changed.</param>
    /// <param name="options">The options; the defaults when null.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static NucleiResult Detect(bool[,] mask, NucleiOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(mask);
        var pixels = new byte[mask.Length];
        Buffer.BlockCopy(mask, 0, pixels, 0, pixels.Length);
        MicroscopeImage image = MicroscopeImage.FromPixels(pixels, mask.GetLength(1), mask.GetLength(0));
        return Detect(image, (options ?? new NucleiOptions()) with { IsMask = true }, cancellationToken);
    }

    private static ISegmenter SegmenterFor(
        NuclearSignal signal, Survey survey, NucleiOptions options, VoxelSpacing spacing, ParallelOptions parallel) =>
        options.Foreground switch
        {
            ForegroundMethod.EdgeLevel => new EdgeLevelSegmenter(survey, signal.Extent, spacing, options.Stain),
            ForegroundMethod.LogOtsu => new LogOtsuSegmenter(signal, survey, spacing, parallel),
            _ => new LaplacianSegmenter(signal, survey, options.Foreground == ForegroundMethod.MultiscaleLaplacian, parallel),
        };
}
