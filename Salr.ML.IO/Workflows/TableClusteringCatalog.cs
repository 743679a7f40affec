using Microsoft.ML.Data;
using Salr.ML;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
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
        ArgumentNullException.ThrowIfNull(table);
        ArgumentException.ThrowIfNullOrEmpty(modelPath);
        Guard.AtLeast(numberOfThreads, 1, nameof(numberOfThreads));
        (ITransformer transformer, DataViewSchema? saved, SalrModel model) = ModelFile.Load(modelPath, CancellationToken.None);
        DataViewSchema schema = saved ?? table.Schema;
        var warnings = new WarningList();
        var compensation = new SavedCompensation(table.View, transformer, schema, warnings);
        var input = new ModelInput(compensation.Prepared, compensation.RestSchema, table.FeatureNames);
        IRowToRowMapper mapper = Map(compensation.Rest, compensation.RestSchema, modelPath);
        var rows = new LabelledRows(compensation.Prepared, input, mapper, model.Clusters.Count, warnings);
        int replaced = rows.ReplacedNames.Count();
        return new ClusteredTable(table, model, new(transformer), schema, rows, warnings, Workers.Of(numberOfThreads).Threads)
        {
            ModelPath = modelPath,
            Steps = [.. compensation.Describe(), .. replaced > 0 ? [$"the model's own, on {replaced} channels"] : (string[])[]],
        };
    }

    private static IRowToRowMapper Map(ITransformer transformer, DataViewSchema schema, string path)
    {
        try
        {
            return transformer.GetRowToRowMapper(schema);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw new InvalidDataException(
                $"{path} cannot label these rows one by one. {error.GetBaseException().Message}", error);
        }
    }
}
