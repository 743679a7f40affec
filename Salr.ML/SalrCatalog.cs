using Microsoft.Data.Analysis;
using Salr.ML;
using Salr.ML.Pipelines;

namespace Microsoft.ML;

/// <summary>SALR clustering in ML.NET's catalogs.</summary>
public static class SalrCatalog
{
    /// <summary>Creates a <see cref="SalrTrainer"/> that chooses all its settings from the data.</summary>
    /// <param name="catalog">The clustering trainers of an MLContext, whose seed is honoured.</param>
    /// <param name="featureColumnName">The column of features: a vector of any numeric type.</param>
    /// <param name="exampleWeightColumnName">An optional column of row weights.</param>
    /// <param name="resolution">Below 1 asks for coarser clusters, and above 1 for finer ones.</param>
    public static SalrTrainer Salr(
        this ClusteringCatalog.ClusteringTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        double resolution = 1) =>
        catalog.Salr(new SalrOptions
        {
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
            Resolution = resolution,
        });

    /// <summary>Creates a <see cref="SalrTrainer"/> with the given settings.</summary>
    /// <param name="catalog">The clustering trainers of an MLContext, whose seed is honoured.</param>
    /// <param name="options">The settings, such as <see cref="SalrOptions.Paper"/>.</param>
    /// <exception cref="ArgumentException">An option is out of its range.</exception>
    public static SalrTrainer Salr(this ClusteringCatalog.ClusteringTrainers catalog, SalrOptions options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new SalrTrainer(options, ContextSeed.From(catalog));
    }

    /// <summary>
    /// Transforms all the rows into a DataFrame, with <c>PredictedLabel</c> as plain numbers. ML.NET's own
    /// <c>ToDataFrame</c> refuses the key column that any clustering trainer adds.
    /// </summary>
    public static DataFrame TransformToDataFrame(this ITransformer transformer, IDataView input)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        return PlainKeys.Of(transformer.Transform(input)).ToDataFrame(maxRows: -1);
    }

    /// <summary>The SALR model in a fitted or loaded transformer or chain; the last, if it holds several.</summary>
    /// <exception cref="InvalidDataException">It holds none, or one that is damaged or from a newer release.</exception>
    public static SalrModel GetSalrModel(this ITransformer transformer)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        ITransformer[] steps = [.. StateCarrier.Flatten(transformer)];
        int fitted = Array.FindLastIndex(steps, step => step is SalrTransformer);
        if (StateCarrier.Find(
            new Data.TransformerChain<ITransformer>(steps[(fitted + 1)..]),
            SavedChain.ModelColumn) is { } saved)
        {
            return SalrModel.Parse(saved);
        }

        return fitted >= 0
            ? ((SalrTransformer)steps[fitted]).Model
            : throw NoModel();
    }

    /// <summary>
    /// A fitted or loaded transformer or chain with another model, such as a cut or a named one, in place of its SALR model.
    /// The steps before and after are kept, and the result can be saved.
    /// </summary>
    /// <param name="transformer">The transformer. It is not changed.</param>
    /// <param name="model">The model to label with.</param>
    /// <param name="inputSchema">The columns that the whole transformer takes.</param>
    /// <param name="leafColumnName">If given, it replaces <see cref="SalrOptions.LeafColumnName"/>.</param>
    /// <exception cref="InvalidDataException">The transformer holds no SALR model.</exception>
    public static ITransformer WithSalrModel(
        this ITransformer transformer, SalrModel model, DataViewSchema inputSchema, string? leafColumnName = null)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(inputSchema);
        ITransformer[] steps = [.. StateCarrier.Flatten(transformer)];
        Range own = SavedChain.Locate(steps) ?? throw NoModel();
        DataViewSchema features = steps[..own.Start].Aggregate(inputSchema, (schema, step) => step.GetOutputSchema(schema));
        return new Data.TransformerChain<ITransformer>(
            [.. steps[..own.Start], model.ToTransformer(features, leafColumnName), .. steps[own.End..]]);
    }

    private static InvalidDataException NoModel() => new("This transformer holds no SALR clustering model.");
}
