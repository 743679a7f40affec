using System.Runtime.CompilerServices;
using Microsoft.ML;
using Salr.ML.Models;
using Salr.ML.Pipelines;
using Salr.ML.Rows;

namespace Salr.ML.Plots.Profiles;

/// <summary>All that plots and reports need of a table: a sample of each cluster, of bounded size, taken in one pass.</summary>
internal sealed class TableProfile
{
    /// <summary>The values kept over all clusters. More would make wide tables' plots smoother, at 8 to 16 bytes each.</summary>
    private const int MostValues = 4_000_000;

    private const int MostRowsPerCluster = 40_000;
    private const int FewestRowsPerCluster = 100;

    /// <summary>
    /// A feature sets a cluster apart if it differs by this many deviations from the other rows: Cohen's "large".
    /// </summary>
    private const double TellingEffect = 0.8;

    private const int MostTraits = 4;

    private TableProfile(SalrModel model, ClusterProfile[] clusters)
    {
        Model = model;
        Clusters = clusters;
    }

    public SalrModel Model { get; }

    /// <summary>The clusters that have rows in the table, in order of label.</summary>
    public ClusterProfile[] Clusters { get; }

    public IReadOnlyList<string> FeatureNames => Model.FeatureNames;

    public static TableProfile Read(SalrModel model, IDataView data, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        var workers = Workers.Of(model.Options.NumberOfThreads, cancellation);
        PrioritySampler[] samplers = Sample(model, new RowPass(Open(model, data), workers, null));
        ClusterProfile[] clusters = Array.FindAll(
            workers.Map(samplers.Length, index => new ClusterProfile(model.Clusters[index], samplers[index].Finish())),
            cluster => cluster.Rows.Length > 0);
        return clusters.Length > 0
            ? new TableProfile(model, clusters)
            : throw new InvalidDataException("No row has a value for every feature, so there is nothing to draw.");
    }

    /// <summary>For each cluster, how many standard deviations its median lies above the whole table's mean.</summary>
    public double[] Scores(int feature)
    {
        (double mean, double deviation) = Pool(Clusters, feature);
        return Array.ConvertAll(Clusters, cluster => Ratio(cluster.Features[feature].Median - mean, deviation));
    }

    public double Deviation(int feature) => Pool(Clusters, feature).Deviation;

    /// <summary>The features that differ most between the clusters, in the table's order.</summary>
    public int[] MostVarying(int count)
    {
        double[][] sizes = [.. Enumerable.Range(0, FeatureNames.Count)
            .Select(feature => Array.ConvertAll(Scores(feature), Math.Abs))];
        int[] all = [.. Enumerable.Range(0, sizes.Length)];

        // Each cluster's own best comes first, since a rare cluster may differ in just one.
        IEnumerable<int> own = Enumerable.Range(0, Clusters.Length)
            .Select(cluster => all.MaxBy(feature => sizes[feature][cluster]));
        return [.. own.Concat(all.OrderByDescending(feature => sizes[feature].Sum())).Distinct().Take(count).Order()];
    }

    /// <summary>What sets a cluster apart from all other rows, the strongest first: "CD4 high", "CD8 low".</summary>
    public string[] Traits(ClusterProfile cluster)
    {
        ClusterProfile[] others = Array.FindAll(Clusters, other => other != cluster);
        return others.Length == 0 ? [] : [.. FeatureNames
            .Select((name, feature) => (Name: name, Effect: Effect(cluster.Features[feature], Pool(others, feature))))
            .Where(trait => Math.Abs(trait.Effect) >= TellingEffect)
            .OrderByDescending(trait => Math.Abs(trait.Effect))
            .Take(MostTraits)
            .Select(trait => $"{trait.Name} {(trait.Effect > 0 ? "high" : "low")}")];
    }

    /// <summary>A difference in units of a spread, where either may be 0.</summary>
    public static double Ratio(double difference, double spread) =>
        difference == 0 ? 0 : Math.Clamp(difference / spread, -1e6, 1e6);

    private static double Effect(FeatureSummary own, (double Mean, double Deviation) others) =>
        Ratio(own.Median - others.Mean, double.Hypot(own.Spread, others.Deviation) / Math.Sqrt(2));

    private static (double Mean, double Deviation) Pool(ClusterProfile[] clusters, int feature)
    {
        double total = clusters.Sum(cluster => cluster.Weight);

        // Summing offsets keeps the mean of a constant feature exact.
        double first = clusters[0].Features[feature].Median;
        double mean = first + clusters.Sum(cluster => cluster.Weight / total * (cluster.Features[feature].Median - first));
        double deviation = 0;
        foreach (ClusterProfile cluster in clusters)
        {
            FeatureSummary own = cluster.Features[feature];
            deviation = double.Hypot(deviation, Math.Sqrt(cluster.Weight / total) * double.Hypot(own.Spread, own.Median - mean));
        }

        return (mean, deviation);
    }

    private static DataViewRows Open(SalrModel model, IDataView data)
    {
        if (model.Options.InputColumns.FirstOrDefault(name => data.Schema.GetColumnOrNull(name) is null) is { } missing)
        {
            throw new ArgumentException(
                $"The data has no column '{missing}', which the trainer read. For a pipeline, pass fitted.Transform(data).",
                nameof(data));
        }

        string? weight = model.Options.ExampleWeightColumnName is { } name ? data.Schema.GetColumnOrNull(name)?.Name : null;
        var rows = new DataViewRows(data, model.Options with { ExampleWeightColumnName = weight });
        return rows.FeatureNames.Count == model.FeatureNames.Count
            ? rows
            : throw new ArgumentException(
                $"The data has {rows.FeatureNames.Count} features, but the model has {model.FeatureNames.Count}.", nameof(data));
    }

    private static PrioritySampler[] Sample(SalrModel model, RowPass pass)
    {
        int columns = model.FeatureNames.Count;
        int capacity = Math.Clamp(MostValues / model.Clusters.Count / columns, FewestRowsPerCluster, MostRowsPerCluster);
        PrioritySampler[] samplers = [.. model.Clusters.Select(_ => new PrioritySampler(capacity, columns, salt: 0))];
        pass.Run("Sampling", model.Labeller.CreateReading, (reading, block) => Offer(block, reading, samplers));
        return samplers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Offer(RowBlock block, Labeller.Reading reading, PrioritySampler[] samplers)
    {
        var labels = new uint[block.Count];
        for (int row = 0; row < labels.Length; row++)
        {
            reading.Read(block.Row(row));
            labels[row] = reading.Label;
        }

        // A boost of 0 keeps other clusters' rows out of a sample.
        var boosts = new float[labels.Length];
        for (int cluster = 0; cluster < samplers.Length; cluster++)
        {
            for (int row = 0; row < labels.Length; row++)
            {
                boosts[row] = labels[row] == cluster + 1 ? 1 : 0;
            }

            samplers[cluster].Offer(block, boosts);
        }
    }
}
