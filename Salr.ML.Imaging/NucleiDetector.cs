using Salr.ML.Imaging.Foreground;
using Salr.ML.Imaging.Measuring;
using Salr.ML.Imaging.Plates;
using Salr.ML.Imaging.Quality;

namespace Salr.ML.Imaging;

/// <summary>Finds, splits and measures the nuclei of one image or mask, with no pipeline.</summary>
public static class NucleiDetector
{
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
        (ForegroundMask mask, NuclearSignal? signal, Survey? survey) = Segmentation.Of(image, options, spacing, parallel);

        bool isDivided = survey is not null && options.Foreground == ForegroundMethod.EdgeLevel;
        var request = new SplitRequest(mask.Pixels, grid)
        {
            Options = options.Splitting,
            Radius = isDivided ? survey?.Radius : options.Radius,
            IsDivided = isDivided,
            Seed = options.Seed,
            Threads = options.NumberOfThreads,
        };
        SplitResult split = MaskSplitter.Split(request, cancellationToken);
        mask.CloseSeams(split.Labels);

        MeasuredField measured = FieldMeasurer.Measure(image, split, mask.Pixels, grid, options, parallel);
        (FieldQuality quality, string[] doubts) = Doubts.Of(survey, split.Labels, measured.Nuclei, grid);
        List<string> warnings = [.. image.Header.Warnings, .. measured.Warnings, .. doubts];
        if (signal is InvertedSignal && !options.Dark)
        {
            warnings.Add(Doubts.Inverted);
        }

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
            Quality = quality,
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
}
