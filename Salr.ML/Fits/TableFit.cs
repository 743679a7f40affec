using Salr.ML.Models;
using Salr.ML.Rows;

namespace Salr.ML.Fits;

/// <summary>One fit, from rows to a model: summarise the table, fit the summary, and count the rows of each leaf.</summary>
internal sealed class TableFit
{
    private readonly SalrOptions _options;
    private readonly Workers _workers;
    private readonly RowPass _pass;
    private readonly IProgress<SalrProgress>? _progress;
    private readonly IFit _fit;

    public TableFit(IRowSource source, SalrOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        int levels = options.Search.Levels ?? (options.AttractiveExtent is null ? 4 : 1);
        _options = options with
        {
            Seed = options.Seed ?? 0,
            Replicates = options.Replicates ?? (levels == 1 ? 3 : 2),
            Search = options.Search with { Levels = levels },
        };
        _workers = Workers.Of(options.NumberOfThreads, cancellation);
        _pass = new RowPass(source, _workers, progress);
        _progress = progress;
        _fit = options.Search.JoinSeeds ? new DefaultFit(_options, _workers, Report) : new PaperFit(_options, _pass, _workers, Report);
    }

    public SalrModel Run()
    {
        string[] names = [.. _pass.Source.FeatureNames];
        var summary = TableSummary.Read(_pass, _options, _fit.FindsClips, _workers);
        Report(FitStages.Settling, 0);
        FitResult fitted = _fit.Run(summary);
        Report(FitStages.Resampling, 0);
        ModelState state = new ModelBuilder(fitted, names, _options, _workers).Build();
        state = state.WithRows(CountRows(summary, state));
        state = state with { Warnings = FitWarnings.Of(state, summary, fitted.Search, _options) };
        Report(FitStages.Done, 1);
        return new SalrModel(
            state,
            _options.Search.RecordTrajectories && fitted.Search.First is { } first ? new(first, fitted.Space, names) : null);
    }

    private void Report(string stage, double fraction) => _progress?.Report(new SalrProgress(stage, fraction));

    /// <summary>For each node's number, the rows whose leaf it is; at 0, the rows that get none.</summary>
    private long[] CountRows(TableSummary summary, ModelState state)
    {
        RowPass pass = summary.IsWhole
            ? new RowPass(new ArrayRows<double>(summary.Sample.Rows, null), _workers, _progress)
            : _pass;
        var labeller = new Labeller(state, new int[state.Leaves.Length]);
        (Labeller.Reading Reading, long[] Counts)[] tallies = pass.Run(
            "Labelling rows",
            () => (Reading: labeller.CreateReading(), Counts: new long[state.Nodes.Length + 1]),
            (tally, block) =>
            {
                for (int row = 0; row < block.Count; row++)
                {
                    tally.Reading.Read(block.Row(row));
                    tally.Counts[tally.Reading.Leaf]++;
                }
            });
        return [.. Enumerable.Range(0, state.Nodes.Length + 1).Select(node => tallies.Sum(tally => tally.Counts[node]))];
    }
}
