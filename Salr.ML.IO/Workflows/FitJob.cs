using System.Diagnostics;
using Microsoft.ML;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Batches;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// Fits a table in one process, parsing its files once. A screen takes the same steps a shard at a time, so whatever decides
/// a result belongs in <see cref="FitSetup"/> or <see cref="SurveyedFit"/>, which both use.
/// </summary>
/// <param name="table">The rows.</param>
/// <param name="truth">A column of known classes, which is never clustered on.</param>
internal sealed class FitJob(Table table, int? truth = null)
{
    /// <summary>How long the trainer took, once the files were parsed.</summary>
    public TimeSpan FitTime { get; private set; }

    public ClusteredTable Run(
        ClusteringCatalog catalog, TableFitOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        var setup = new FitSetup(table, options, truth, cancellation);
        var workers = Workers.Of(options.Trainer.NumberOfThreads, cancellation);
        Experiment experiment = setup.Samples.Read(workers, progress);
        Action<double> onParsed = Passes.Reporter("Parsing", progress, cancellation);
        var cache = FeatureCache.Fill(
            setup.Preparation.Prepared, setup.Candidates, table.Choice.Weight, experiment.Strata, workers, onParsed);
        try
        {
            var fit = new SurveyedFit(setup, experiment, cache.Profile, cache);
            var aligning = new BatchJob(experiment, workers, progress, setup.Warnings);
            BatchFit batches = fit.AlignBatches(aligning, fit.DrawBatches(aligning));
            TableView training = fit.Training(batches);
            long start = Stopwatch.GetTimestamp();
            SalrModel model = catalog.Trainers.Salr(fit.TrainerOptions(training)).Fit(training, progress, cancellation).Model;
            FitTime = Stopwatch.GetElapsedTime(start);
            ClusteredTable clustered = fit.Label(model, batches, training, workers.Threads);

            // Counting from the cache spares a parse, and gives the warnings that counts lead to straight away.
            if (experiment.SampleOf.Length > 1)
            {
                Action<double> onCounted = Passes.Reporter("Counting", progress, cancellation);
                clustered.Accept(clustered.Labeller.Count(fit.Features, workers, onCounted));
            }

            return clustered;
        }
        catch
        {
            cache.Dispose();
            throw;
        }
    }
}
