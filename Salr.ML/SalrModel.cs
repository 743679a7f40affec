using System.Numerics;
using Salr.ML.Clustering;
using Salr.ML.Pipelines;
using Salr.ML.Rows;

namespace Salr.ML;

/// <summary>
/// The clusters of a table, and the rule that labels any row. It is immutable, and safe to share between threads.
/// </summary>
public sealed class SalrModel
{
    private const string Kind = "clustering model";

    private readonly ModelState _state;

    internal SalrModel(ModelState state, SalrTrajectories? trajectories = null)
    {
        _state = state;
        Trajectories = trajectories;
        Labeller = new Labeller(state.Map, [.. state.Clusters.Select(cluster => cluster.Components)]);
        Clusters = Array.AsReadOnly([.. state.Clusters.Select((cluster, index) => new SalrCluster(index + 1, cluster))]);
    }

    /// <summary>The clusters, the largest first. There is always at least one.</summary>
    public IReadOnlyList<SalrCluster> Clusters { get; }

    /// <summary>The features, in the order of a centre's values.</summary>
    public IReadOnlyList<string> FeatureNames => _state.FeatureNames.AsReadOnly();

    /// <summary>The options of the fit with its choices filled in. Fitting the same rows with them repeats the result.</summary>
    public SalrOptions Options => _state.Options;

    /// <summary>The number of training rows that had a missing or infinite feature.</summary>
    public long SkippedRows => _state.SkippedRows;

    /// <summary>
    /// What a user should know of the fit: skipped rows, ignored features, particles that did not come to rest.
    /// </summary>
    public IReadOnlyList<string> Warnings => _state.Warnings.AsReadOnly();

    /// <summary>
    /// The particles' paths, if <see cref="SearchOptions.RecordTrajectories"/> was set. Null in a loaded model.
    /// </summary>
    public SalrTrajectories? Trajectories { get; }

    internal Labeller Labeller { get; }

    /// <summary>Clusters rows that are held in arrays, with no pipeline.</summary>
    /// <typeparam name="T">Any numeric type.</typeparam>
    /// <param name="rows">The rows, all of one length.</param>
    /// <param name="options">The settings, or null for the defaults. Their column names are not used.</param>
    /// <param name="weights">A weight for each row, or null.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidDataException">There is no usable row, or the rows differ in length.</exception>
    public static SalrModel Fit<T>(
        IReadOnlyList<T[]> rows,
        SalrOptions? options = null,
        IReadOnlyList<double>? weights = null,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        Guard.InRange(weights?.Count, rows.Count, rows.Count, "The number of weights");
        options ??= new SalrOptions();
        options.Validate();
        return new TableFit(new ArrayRows<T>(rows, weights), options, progress, cancellationToken).Run();
    }

    /// <summary>Labels one row, which has a value for each of <see cref="FeatureNames"/>.</summary>
    /// <typeparam name="T">Any numeric type.</typeparam>
    public SalrPrediction Predict<T>(params T[] row)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(row);
        Guard.InRange(row.Length, _state.FeatureNames.Length, _state.FeatureNames.Length, "The number of values in the row");
        Labeller.Reading reading = Labeller.CreateReading();
        reading.Read(Array.ConvertAll(row, double.CreateTruncating));
        var scores = new float[Clusters.Count];
        reading.WriteScores(scores);
        return new SalrPrediction
        {
            PredictedLabel = reading.Label,
            Score = scores,
            Confidence = reading.Confidence,
            OutlierScore = reading.OutlierScore,
        };
    }

    internal static SalrModel Parse(string text) => new(StateFormat.Read<ModelState>(text, ModelState.FormatVersion, Kind));

    internal string ToText() => StateFormat.Write(_state, ModelState.FormatVersion);
}
