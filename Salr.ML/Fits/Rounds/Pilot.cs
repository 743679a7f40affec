using Salr.ML.Models;
using Salr.ML.Rows;
using Salr.ML.Wells;

namespace Salr.ML.Fits.Rounds;

/// <summary>What the first pass learned of a table.</summary>
/// <param name="FeatureNames">The features.</param>
/// <param name="Sample">A plain sample of the usable rows, from which the columns are profiled.</param>
/// <param name="Usable">The number of rows that a fit can learn from.</param>
/// <param name="Rows">The number of all rows.</param>
internal sealed record Pilot(string[] FeatureNames, RowSample Sample, long Usable, long Rows)
{
    private ColumnProfile[]? _profiles;

    public TableSummary Summarize(RowSample sample, SalrOptions options, Workers workers)
    {
        bool findClips = FitMethod.Of(options).SpreadsClips;
        _profiles ??= workers.Map(
            FeatureNames.Length,
            column => new ColumnProfile(Sample, column, options.Well.ColumnScales?[column], findClips));
        return new TableSummary(sample, _profiles, Usable);
    }

    /// <summary>Finds the clusters. What is left is to count their rows, unless the sample is the whole table.</summary>
    /// <param name="sample">The rows to learn from.</param>
    /// <param name="allRows">Every row, binned, if the paper's well is to be made of them.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="host">Where the work runs.</param>
    public FitRound Fit(RowSample sample, DensityGrid? allRows, SalrOptions options, FitHost host)
    {
        TableSummary summary = Summarize(sample, options, host.Workers);
        IFit fit = FitMethod.Of(options).Create(options, allRows, host.Workers, host.Report);
        host.Report(FitStages.Settling, 0);
        FitResult fitted = fit.Run(summary);
        host.Report(FitStages.Resampling, 0);
        ModelState draft = new ModelBuilder(fitted, FeatureNames, options, host.Workers).Build();
        var counting = new CountRound(options, draft with { Warnings = FitWarnings.Of(draft, summary, fitted.Search, options) })
        {
            Trajectories = options.Search.RecordTrajectories && fitted.Search.First is { } first
                ? new(first, fitted.Space, FeatureNames)
                : null,
        };
        return sample.Count < Rows
            ? counting
            : counting.Next(
                counting.Gather(new RowPass(new ArrayRows<double>(sample.Rows, null), host.Workers, host.Progress)), host);
    }
}
