using Microsoft.ML;
using Salr.ML.Fits.Rounds;
using Salr.ML.Pipelines;
using Salr.ML.Rows;

namespace Salr.ML;

/// <summary>A fit of a table whose parts are read separately, on any threads, processes or machines. It is immutable.</summary>
/// <remarks>
/// Until it has a <see cref="Model"/>: <see cref="Summarize(IDataView, long, CancellationToken)"/> each part,
/// <see cref="SalrSummary.Merge"/> the summaries, and <see cref="Fit(SalrSummary, IProgress{SalrProgress}, CancellationToken)"/>
/// the result. That takes at most three rounds, or four with the paper's method. However the table is divided, the model is
/// the one that <see cref="SalrModel.Fit"/> gives for all its rows.
/// </remarks>
public sealed class SalrStagedFit
{
    private readonly State _state;
    private readonly Lazy<string> _stamp;

    /// <summary>Starts a fit.</summary>
    /// <param name="options">The settings, which name the columns, or null for the defaults. A null seed is 0.</param>
    /// <exception cref="ArgumentException">An option is out of its range.</exception>
    public SalrStagedFit(SalrOptions? options = null)
        : this(Start(options ?? new SalrOptions()))
    {
    }

    private SalrStagedFit(State state)
    {
        _state = state;
        _stamp = new(Stamp);
        Model = (state.Round as FinishedFit)?.ToModel();
    }

    /// <summary>The model, or null while the fit needs another round.</summary>
    public SalrModel? Model { get; }

    private SalrOptions Options => _state.Round.Options;

    /// <summary>Reads what <see cref="Save"/> wrote, with the same release of Salr.ML.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or is not a staged fit.</exception>
    public static SalrStagedFit Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        State state = Packed.Read<State>(stream, "The saved fit");
        return state.Round is null ? throw new InvalidDataException("The stream holds no staged fit.") : new(state);
    }

    /// <summary>Writes the fit as it stands, for other processes to summarise their parts with.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Packed.Write(stream, _state);
    }

    /// <summary>Reads one part of the table, once, for this round. A finished fit reads nothing.</summary>
    /// <param name="part">Consecutive rows of the table, which come in the same order each time.</param>
    /// <param name="firstRow">
    /// The number of the table's rows before them. If that is unknown, any numbers that keep the parts' rows apart give as good
    /// a model, but not the same one.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="ArgumentException">A column is missing or holds no numbers, or the features have changed.</exception>
    public SalrSummary Summarize(IDataView part, long firstRow, CancellationToken cancellationToken = default) =>
        Summarize(part, firstRow, Workers.Of(Options.NumberOfThreads, cancellationToken));

    /// <summary>Ends this round, and gives the fit as it then stands. It reads no rows.</summary>
    /// <param name="summary">The merged summaries of every part.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellationToken">Stops it.</param>
    /// <exception cref="ArgumentException">The summary is of another round, or of other rows than the first round's.</exception>
    /// <exception cref="InvalidDataException">There is no usable row, or a limit is passed.</exception>
    public SalrStagedFit Fit(
        SalrSummary summary, IProgress<SalrProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit(summary, new FitHost(Workers.Of(Options.NumberOfThreads, cancellationToken), progress));

    internal static void RequireSameFeatures(IReadOnlyList<string> first, IReadOnlyList<string> other)
    {
        if (!first.SequenceEqual(other))
        {
            throw new ArgumentException(
                $"The parts have different features: {string.Join(", ", first.Take(10))} ({first.Count}), "
                + $"and {string.Join(", ", other.Take(10))} ({other.Count}).");
        }
    }

    internal SalrSummary Summarize(IDataView part, long firstRow, Workers workers)
    {
        ArgumentNullException.ThrowIfNull(part);
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        var rows = new NumberedRows(new DataViewRows(MissingValues.AsNaN(part, Options), Options), firstRow);
        RequireSameFeatures(_state.FeatureNames ?? rows.FeatureNames, rows.FeatureNames);
        Gathered gathered = _state.Round.Gather(new RowPass(rows, workers, null));
        return new SalrSummary(new(_stamp.Value, RowRange.Join([new RowRange(firstRow, rows.End)]), gathered));
    }

    internal SalrStagedFit Fit(SalrSummary summary, FitHost host)
    {
        ArgumentNullException.ThrowIfNull(summary);
        (string stamp, RowRange[] ranges, Gathered gathered) = summary.Held;
        if (stamp != _stamp.Value)
        {
            throw new ArgumentException("The summary is from another round or fit. Summarise the parts with this one.");
        }

        if (Model is null && _state.Ranges?.SequenceEqual(ranges) == false)
        {
            throw new ArgumentException(
                "The summary is of other rows than the first round's. A part is missing, or has changed.");
        }

        return Model is not null ? this : new(new State(_state.Round.Next(gathered, host), gathered.FeatureNames, ranges));
    }

    private static State Start(SalrOptions options)
    {
        options.Validate();
        return new State(FitRound.First(options), null, null);
    }

    /// <summary>A pass depends on the round's data and on the seed. Its summaries serve a fit with any other options.</summary>
    private string Stamp() => Packed.Digest(_state.Round with { Options = new SalrOptions { Seed = Options.Seed } });

    /// <param name="Round">The round to come.</param>
    /// <param name="FeatureNames">The features, once the first round has shown them.</param>
    /// <param name="Ranges">The rows, likewise.</param>
    private sealed record State(FitRound Round, string[]? FeatureNames, RowRange[]? Ranges);
}
