namespace Salr.ML.Imaging.Foreground;

/// <summary>An image's foreground, and how it was come by.</summary>
/// <param name="Mask">The foreground.</param>
/// <param name="Signal">Where the nuclei were sought; null for a mask.</param>
/// <param name="Survey">Null for a mask, and for a field with no nuclei.</param>
internal sealed record Segmentation(ForegroundMask Mask, NuclearSignal? Signal = null, Survey? Survey = null)
{
    public static Segmentation Of(MicroscopeImage image, NucleiOptions options, VoxelSpacing spacing, ParallelOptions parallel)
    {
        if (options.IsMask)
        {
            return new Segmentation(NuclearChannel.MaskOf(image, options));
        }

        NuclearSignal signal = NuclearChannel.SignalOf(image, options);
        var workers = Workers.Of(options.NumberOfThreads, parallel.CancellationToken);
        Survey? survey = signal is ChannelSignal
            ? Survey.EitherWayUp(signal, options.Radius, workers)
            : Survey.Of(signal, options.Radius, workers);
        if (survey is null)
        {
            return new Segmentation(new ForegroundMask(image.Extent), signal);
        }

        signal = survey.Signal;
        ISegmenter segmenter = options.Foreground switch
        {
            ForegroundMethod.EdgeLevel => new NetworkSegmenter(survey, spacing),
            ForegroundMethod.LogOtsu => new LogOtsuSegmenter(signal, survey, spacing, parallel),
            _ => new LaplacianSegmenter(signal, survey, options.Foreground == ForegroundMethod.MultiscaleLaplacian, parallel),
        };
        return new Segmentation(ForegroundMask.Of(signal, segmenter, parallel), signal, survey);
    }
}
