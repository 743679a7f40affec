using Salr.ML;
using Salr.ML.IO;
using Salr.ML.IO.Workflows;

namespace Microsoft.ML;

/// <summary>Clusters a whole table in one call, as the <c>salr</c> tool does.</summary>
public static class TableClusteringCatalog
{
    /// <summary>Prepares a table's columns and finds its clusters.</summary>
    /// <remarks>
    /// The files are parsed once. Unless the table's features were asked for by name, those that turn out to be constant
    /// or often missing are left out.
    /// </remarks>
    /// <param name="catalog">The clustering catalog, <c>ml.Clustering</c>.</param>
    /// <param name="table">The rows, and the choice of columns.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="progress">Hears how far the fit has come.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidDataException">The table has no rows, no measurements, or a word among its numbers.</exception>
    public static ClusteredTable FitTable(
        this ClusteringCatalog catalog,
        Table table,
        TableFitOptions? options = null,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(table);
        return new FitJob(table).Run(catalog, options ?? new TableFitOptions(), progress, cancellationToken);
    }

    /// <summary>
    /// Labels a table with a saved model, matching its columns to the model's by name and converting their types.
    /// </summary>
    /// <param name="catalog">The clustering catalog, <c>ml.Clustering</c>.</param>
    /// <param name="table">The rows.</param>
    /// <param name="modelPath">Any saved ML.NET pipeline that holds a SALR model.</param>
    /// <param name="numberOfThreads">The most threads to label on. Null uses every core.</param>
    /// <exception cref="InvalidDataException">The model is damaged or of another kind, or the table lacks a column that it
    /// needs.</exception>
    public static ClusteredTable PredictTable(
        this ClusteringCatalog catalog, Table table, string modelPath, int? numberOfThreads = null)
    {
        Guard.AtLeast(numberOfThreads, 1, nameof(numberOfThreads));
        return catalog.PredictTable(table, modelPath, new TablePredictOptions { NumberOfThreads = numberOfThreads });
    }

    /// <summary>Labels a table with a saved model, at another cut, with names, or as the samples of an experiment.</summary>
    /// <param name="catalog">The clustering catalog, <c>ml.Clustering</c>.</param>
    /// <param name="table">The rows.</param>
    /// <param name="modelPath">Any saved ML.NET pipeline that holds a SALR model.</param>
    /// <param name="options">The settings.</param>
    /// <param name="progress">Hears how far the finding of samples and the aligning of batches have come.</param>
    /// <param name="cancellationToken">Stops those.</param>
    /// <exception cref="InvalidDataException">
    /// The model is damaged or cannot give that many clusters, the table lacks a column that it needs, or the sheet does not
    /// fit the table.
    /// </exception>
    public static ClusteredTable PredictTable(
        this ClusteringCatalog catalog,
        Table table,
        string modelPath,
        TablePredictOptions options,
        IProgress<SalrProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentException.ThrowIfNullOrEmpty(modelPath);
        ArgumentNullException.ThrowIfNull(options);
        return new PredictJob(table, modelPath, options).Run(progress, cancellationToken);
    }
}
