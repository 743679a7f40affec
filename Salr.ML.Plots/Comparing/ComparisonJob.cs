using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Salr.ML.IO;
using Salr.ML.IO.Workflows;
using Salr.ML.Plots.Profiles;

namespace Salr.ML.Plots.Comparing;

/// <summary>Runs SALR, then KMeans for each k.</summary>
internal sealed class ComparisonJob(
    ClusteringCatalog catalog, ComparisonOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
{
    /// <summary>How many values of k are spread over the range by default. Each costs a fit.</summary>
    private const int DefaultRuns = 6;

    public KMeansComparison Run(IDataView data)
    {
        if (options.Trainer.ExampleWeightColumnName is not null || data is Table { Choice.Weight: not null })
        {
            throw new ArgumentException("A comparison counts every row once, and takes no weight column.");
        }

        progress?.Report(new SalrProgress("Reading", 0));
        Truth? truth = options.TruthColumnName is { } name ? Truth.Read(data, name, cancellation) : null;
        if (data is Table table)
        {
            var fit =
                new TableFitOptions { Trainer = options.Trainer, Cofactor = options.Cofactor, Compensate = options.Compensate };
            var job = new FitJob(table, truth?.Column.Index);
            using ClusteredTable clustered = job.Run(catalog, fit, progress, cancellation);
            return Compare(clustered.Model, job.FitTime, clustered.Features!, TableSource.Of(clustered), truth);
        }

        long start = Stopwatch.GetTimestamp();
        SalrModel model = catalog.Trainers.Salr(options.Trainer).Fit(data, progress, cancellation).Model;
        return Compare(model, Stopwatch.GetElapsedTime(start), data, new TableSource(model.Warnings), truth);
    }

    /// <summary>Values of k in even steps of ratio, with the two that a reader will look for.</summary>
    internal static IEnumerable<int> DefaultCounts(int found, int classes)
    {
        double largest = Math.Max(8, 2 * found);
        IEnumerable<int> spread = Enumerable.Range(0, DefaultRuns)
            .Select(step => (int)Math.Round(2 * Math.Pow(largest / 2, step / (DefaultRuns - 1.0))));
        return spread.Append(found).Append(classes).Where(k => k > 0);
    }

    private KMeansComparison Compare(SalrModel model, TimeSpan fitTime, IDataView features, TableSource source, Truth? truth)
    {
        progress?.Report(new SalrProgress("Standardising", 0));
        var rows = new StandardRows(model, features, cancellation);
        Truth? scored = truth?.Of(rows.Positions);
        if (scored is { UnlabelledRows: > 0 })
        {
            string unscored = $"{scored.UnlabelledRows} rows were not scored: 0, NA and empty cells in '{scored.Column.Name}' "
                + "mean unlabelled. If 0 is a class, number the classes from 1.";
            source = source with { Warnings = [.. source.Warnings, unscored] };
        }

        var salr = new ComparedRun(
            "SALR", model.Clusters.Select(cluster => cluster.Center), fitTime, scored?.Score(rows.SalrLabels));
        IEnumerable<int> asked = options.ClusterCounts ?? DefaultCounts(model.Clusters.Count, scored?.Classes.Length ?? 0);
        int[] counts = [.. asked.Distinct().Order()];
        ComparedRun?[] runs = [.. counts.Select((k, index) =>
        {
            progress?.Report(new SalrProgress($"KMeans, k = {k}", (double)index / counts.Length));
            return TryKMeans(rows, k, model.Options, scored);
        })];
        if (runs.Contains(null))
        {
            string failed = string.Join(", ", counts.Where((_, index) => runs[index] is null));
            string problem = $"KMeans found too few distinct rows for k = {failed}.";
            source = runs.Any(run => run is not null)
                ? source with { Warnings = [.. source.Warnings, problem] }
                : throw new InvalidDataException(problem);
        }

        var profile = TableProfile.Read(model, features, cancellation);
        return new KMeansComparison(profile, source, salr, [.. runs.OfType<ComparedRun>()], scored?.Classes ?? []);
    }

    private ComparedRun? TryKMeans(StandardRows rows, int k, SalrOptions settings, Truth? truth)
    {
        var ml = new MLContext(settings.Seed);
        KMeansTrainer trainer = ml.Clustering.Trainers.KMeans(
            new KMeansTrainer.Options { NumberOfClusters = k, NumberOfThreads = settings.NumberOfThreads });
        long start = Stopwatch.GetTimestamp();
        KMeansModelParameters fitted;
        try
        {
            fitted = trainer.Fit(rows.View).Model;
        }
        catch (Exception error) when (cancellation.IsCancellationRequested || IsTooFewRows(error))
        {
            // ML.NET wraps a cancellation in exceptions of its own.
            cancellation.ThrowIfCancellationRequested();
            return null;
        }

        TimeSpan fitTime = Stopwatch.GetElapsedTime(start);
        VBuffer<float>[]? centroids = null;
        fitted.GetClusterCentroids(ref centroids, out _);
        float[][] centers = [.. centroids.Take(k).Select(centroid => centroid.DenseValues().ToArray())];
        return new ComparedRun("KMeans", centers.Select(rows.ToInputUnits), fitTime, truth?.Score(rows.Nearest(centers)));
    }

    // ML.NET has no type of exception for this.
    private static bool IsTooFewRows(Exception error) =>
        error.Message.Contains("too few examples", StringComparison.OrdinalIgnoreCase)
        || error.Message.Contains("not enough distinct", StringComparison.OrdinalIgnoreCase);
}
