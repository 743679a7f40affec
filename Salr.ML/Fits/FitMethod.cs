using Salr.ML.Wells;

namespace Salr.ML.Fits;

/// <summary>
/// One of the two ways from a table to its clusters: everything in which they differ. The choice is made here alone.
/// </summary>
/// <param name="SpreadsClips">Whether values piled at a column's limit are spread beyond it, or taken as they are.</param>
/// <param name="BinsAllRows">
/// Whether a well on a grid is made from every row, in a pass of its own, and not from the sample.
/// </param>
/// <param name="SeedsAreClusters">Whether the particles alone set the number of clusters.</param>
/// <param name="Create">
/// Makes the fit, from the options, the bins of all rows if there are any, the threads and a reporter.
/// </param>
internal sealed record FitMethod(
    bool SpreadsClips,
    bool BinsAllRows,
    bool SeedsAreClusters,
    Func<SalrOptions, DensityGrid?, Workers, Action<string, double>, IFit> Create)
{
    private static readonly FitMethod Default = new(
        SpreadsClips: true,
        BinsAllRows: false,
        SeedsAreClusters: false,
        (options, _, workers, report) => new DefaultFit(options, workers, report));

    private static readonly FitMethod Paper = new(
        SpreadsClips: false,
        BinsAllRows: true,
        SeedsAreClusters: true,
        (options, allRows, workers, report) => new PaperFit(options, allRows, workers, report));

    public static FitMethod Of(SalrOptions options) => options.Search.JoinSeeds ? Default : Paper;
}
