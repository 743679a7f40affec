using System.Globalization;
using Salr.ML.Batches;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Rows;

namespace Salr.ML.IO.Workflows.Batches;

/// <summary>What aligning a table's batches found.</summary>
/// <param name="Corrections">One for each batch; none if there is nothing to correct.</param>
/// <param name="Steps">What was done, in words.</param>
/// <param name="Saved">What a model should hold of the corrections, if there are any.</param>
internal sealed record BatchFit(BatchCorrection[] Corrections, string[] Steps, SavedBatches? Saved);

/// <summary>Finds the correction of each batch of a table, and says which of them to doubt.</summary>
internal sealed class BatchJob(Experiment experiment, Workers workers, IProgress<SalrProgress>? progress, WarningList warnings)
{
    private const string Stage = "Aligning batches";

    /// <summary>
    /// A batch with a smaller share of its rows near a known population is unlike the others in more than gain.
    /// </summary>
    private const double LeastExplained = 0.7;

    /// <summary>Staining and detectors seldom drift by more. A larger gain may be one population taken for several.</summary>
    private const double LargestUsualGain = 2;

    private BatchSample[] _samples = [];

    /// <summary>One for each batch, once they are found; none if there is nothing to correct.</summary>
    public BatchCorrection[] Corrections { get; private set; } = [];

    /// <summary>What was done, in words.</summary>
    public string[] Steps { get; private set; } = [];

    /// <summary>What a model should hold of the corrections, if there are any.</summary>
    public SavedBatches? Saved => Corrections.Length == 0 ? null : new SavedBatches(
        experiment.Options.BatchColumn!, [.. _samples.Zip(Corrections, (own, found) => new FittedBatch(own.Fingerprint, found))]);

    public BatchFit Result => new(Corrections, Steps, Saved);

    /// <summary>The one pass that <see cref="AlignToLargest"/> needs, over a table or a part of it.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="strataRows">The number of rows in each stratum of the whole table.</param>
    public BatchDraw[] DrawForLargest(IFeatureRows rows, long[] strataRows) =>
        experiment.Batches.Length < 2 ? [] : Draw(rows, Largest(strataRows));

    /// <summary>Aligns the batches to the populations of the largest, which is left as it is.</summary>
    /// <param name="draws">What <see cref="DrawForLargest"/> gave for the whole table.</param>
    /// <param name="strataRows">The number of rows in each stratum.</param>
    /// <param name="featureNames">The features, for messages.</param>
    /// <param name="seed">The seed of the largest batch's fit.</param>
    public void AlignToLargest(BatchDraw[] draws, long[] strataRows, IReadOnlyList<string> featureNames, int? seed)
    {
        if (experiment.Batches is [string only])
        {
            warnings.Add($"--batch has no effect: every row is in the batch '{only}'.");
        }

        if (experiment.Batches.Length < 2)
        {
            return;
        }

        int reference = Largest(strataRows);
        _samples = BatchSamples.Finish(draws, experiment, workers);
        RowSample own = _samples[reference].Rows;
        if (own.Count < Alignment.FewestRows)
        {
            warnings.Add($"--batch has no effect: the largest batch has fewer than {Alignment.FewestRows} usable rows.");
            return;
        }

        var options = new SalrOptions { Seed = seed, NumberOfThreads = workers.Threads };
        SalrModel model = SalrModel.Fit(own.Rows, options, own.Weights, cancellationToken: workers.Cancellation);
        Alignment?[] found = Align(model, _ => true);

        // The reference is aligned to its own populations too. Whatever that moves is the method's bias, and is taken back.
        BatchCorrection bias = found[reference]!.Correction;
        Corrections = [.. found.Select((alignment, batch) =>
            batch == reference || alignment is null ? BatchCorrection.None : alignment.Correction.Less(bias))];
        found[reference] = null;
        Conclude(found, featureNames, $"batch '{experiment.Batches[reference]}'");
    }

    /// <summary>
    /// Aligns the batches to a saved model. One that the model was fitted on gets the correction that it had then.
    /// </summary>
    public void AlignToModel(IFeatureRows rows, SalrModel model, SavedBatches? saved)
    {
        if (experiment.Batches.Length == 0)
        {
            if (saved is not null)
            {
                warnings.Add($"The model was fitted with the batches of '{saved.Column}' corrected, and these rows are not. "
                    + $"Add --batch {saved.Column}, or --batch file, to align them to it.");
            }

            return;
        }

        _samples = BatchSamples.Finish(Draw(rows, null), experiment, workers);
        BatchCorrection?[] known = Array.ConvertAll(_samples, sample =>
            saved?.Batches.FirstOrDefault(batch => batch.Fingerprint == sample.Fingerprint)?.Correction);
        Alignment?[] found = Align(model, batch => known[batch] is null);
        Corrections = [.. known.Zip(found, (old, alignment) => old ?? alignment?.Correction ?? BatchCorrection.None)];
        Conclude(found, model.FeatureNames, "the model");
    }

    private int Largest(long[] strataRows) => experiment.ByBatch(strataRows).Index().MaxBy(batch => batch.Item).Index;

    private BatchDraw[] Draw(IFeatureRows rows, int? reference) =>
        BatchSamples.Draw(rows, experiment, reference, workers, Passes.Reporter(Stage, progress, workers.Cancellation));

    /// <summary>Null for a batch that is not wanted, or is too small.</summary>
    private Alignment?[] Align(SalrModel model, Func<int, bool> isWanted)
    {
        var landmarks = new Landmarks(model.State);
        bool IsSmall(int batch) => _samples[batch].Rows.Count < Alignment.FewestRows;

        string[] small = [.. experiment.Batches.Where((_, batch) => isWanted(batch) && IsSmall(batch))];
        if (small.Length > 0)
        {
            warnings.Add(
                $"Not corrected, as a batch needs {Alignment.FewestRows} usable rows to be aligned: {ColumnNames.List(small)}.");
        }

        Action<double> report = Passes.Reporter(Stage, progress, workers.Cancellation);
        int started = 0;
        return workers.Map(_samples.Length, batch =>
        {
            report((Interlocked.Increment(ref started) - 1.0) / _samples.Length);
            return isWanted(batch) && !IsSmall(batch)
                ? Alignment.Fit(landmarks, _samples[batch].Rows, workers.Cancellation)
                : null;
        });
    }

    private void Conclude(Alignment?[] found, IReadOnlyList<string> featureNames, string target)
    {
        Steps = [$"the gain and offset of each batch of '{experiment.Options.BatchColumn}' aligned to {target}"];
        string[] doubts = [.. found
            .Select((alignment, batch) => alignment is null ? null : Doubt(batch, alignment.Explained, featureNames))
            .OfType<string>()];
        if (doubts.Length > 0)
        {
            warnings.Add($"Some batches are unlike {target}, and their correction may be wrong: {ColumnNames.List(doubts)}. "
                + "Check that they hold the same populations.");
        }
    }

    private string? Doubt(int batch, double explained, IReadOnlyList<string> featureNames)
    {
        string name = experiment.Batches[batch];
        ColumnCorrection? steepest = Corrections[batch].Columns.MaxBy(column => Math.Abs(Math.Log(column.Gain)));
        return explained < LeastExplained
            ? string.Create(CultureInfo.InvariantCulture, $"'{name}' ({100 * (1 - explained):F0}% of its rows fit no population)")
            : steepest is { Gain: > LargestUsualGain or < 1 / LargestUsualGain }
            ? string.Create(
                CultureInfo.InvariantCulture, $"'{name}' (a gain of {1 / steepest.Gain:G2} in {featureNames[steepest.Column]})")
            : null;
    }
}
