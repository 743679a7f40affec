using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using static Salr.ML.Pipelines.SavedMappings;

namespace Salr.ML.Pipelines;

/// <summary>
/// A model as a chain of built-in transformers, which is the form in which it is saved and loaded. A custom mapping cannot
/// give its columns a size that depends on the model, so built-in steps after it make the key and cut the scores to length.
/// Saved models depend on the names here: none may change.
/// </summary>
internal static class SavedChain
{
    public const string ModelColumn = nameof(Input.SalrModel);

    private const string LeafColumn = nameof(LabelOutput.SalrLeaf);
    private const string FeaturesColumn = nameof(Input.SalrFeatures);

    public static ITransformer Of(SalrModel model, DataViewSchema input)
    {
        var context = new MLContext(0);
        string[] parts = [.. model.Options.InputColumns
            .Select((_, index) => index == 0 ? FeaturesColumn : $"{FeaturesColumn}{index}")];
        InputOutputColumnPair[] conversions = [.. parts
            .Zip(model.Options.InputColumns, (part, name) => new InputOutputColumnPair(part, name))];
        IEstimator<ITransformer> features = context.Transforms.Conversion.ConvertType(conversions, DataKind.Double);
        if (parts.Length > 1 || input[model.Options.InputColumns[0]].Type is not VectorDataViewType)
        {
            features = features.Append(context.Transforms.Concatenate(FeaturesColumn, parts));
        }

        ITransformer labels = features
            .Append(StateCarrier.Carry(context, ModelColumn, model.ToText()))
            .Append(Labelling(context, model.Options.LeafColumnName))
            .Append(context.Transforms.DropColumns([.. parts, ModelColumn, StateCarrier.KeyColumn, nameof(ReadRow.SalrReading)]))
            .Fit(new EmptyView(input));
        return new TransformerChain<ITransformer>(
            [.. StateCarrier.Flatten(labels), .. StateCarrier.Flatten(Sizing(context, model.Clusters.Count))]);
    }

    /// <summary>
    /// The steps of the last SALR model among some: a fitted one, or the chain of a loaded one. Null if there is none.
    /// </summary>
    public static Range? Locate(ITransformer[] steps)
    {
        int last = Array.FindLastIndex(steps, step => step
            is SalrTransformer or CustomMappingTransformer<Input, Output> or CustomMappingTransformer<Input, LabelOutput>);
        if (last < 0 || steps[last] is SalrTransformer)
        {
            return last < 0 ? null : last..(last + 1);
        }

        int first = Array.FindLastIndex(steps, last, step => step is TypeConvertingTransformer);
        int key = Array.FindIndex(steps, last, step => step is ValueToKeyMappingTransformer);

        // The step after the key's cuts the scores to length.
        return first..(key + 2);
    }

    /// <summary>Some columns' shapes, and then that of the leaf column.</summary>
    public static SchemaShape AppendLeafShape(SchemaShape columns, string name) =>
        Renaming(new MLContext(0), name).GetOutputSchema(Shapes.Append<LeafShape>(columns));

    private static EstimatorChain<ITransformer> Labelling(MLContext context, string? leaf) =>
        context.Transforms.CustomMapping(new LabelFactory().GetMapping(), LabelContract)
            .Append(context.Transforms.CustomMapping(new ScoreFactory().GetMapping(), ScoreContract))
            .Append(context.Transforms.CustomMapping(new DoubtFactory().GetMapping(), DoubtContract))
            .Append(leaf is null ? context.Transforms.DropColumns(LeafColumn) : Renaming(context, leaf));

    private static IEstimator<ITransformer> Renaming(MLContext context, string leaf) => leaf == LeafColumn
        ? new EstimatorChain<ITransformer>()
        : context.Transforms.CopyColumns(leaf, LeafColumn).Append(context.Transforms.DropColumns(LeafColumn));

    /// <summary>Steps fitted on made-up rows that hold each label once and a score for each cluster.</summary>
    private static TransformerChain<ITransformer> Sizing(MLContext context, int clusters)
    {
        var ones = new VBuffer<float>(
            ScoreSlots,
            clusters,
            [.. Enumerable.Repeat(1f, clusters)],
            [.. Enumerable.Range(0, clusters)]);
        IDataView rows = context.Data.LoadFromEnumerable(
            Enumerable.Range(1, clusters).Select(label => new Output { PredictedLabel = (uint)label, Score = ones }).ToList());
        return context.Transforms.Conversion.MapValueToKey(nameof(Output.PredictedLabel))
            .Append(
                context.Transforms.FeatureSelection.SelectFeaturesBasedOnCount(nameof(Output.Score)) as IEstimator<ITransformer>)
            .Fit(rows);
    }

    private sealed class LeafShape
    {
        public int SalrLeaf { get; set; }
    }

    /// <summary>A schema with no rows, to fit steps that learn nothing.</summary>
    private sealed class EmptyView(DataViewSchema schema) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => schema;

        public long? GetRowCount() => 0;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
            throw new NotSupportedException("This view only describes a schema.");

        public DataViewRowCursor[] GetRowCursorSet(
            IEnumerable<DataViewSchema.Column> columnsNeeded,
            int n,
            Random? rand = null) =>
            [GetRowCursor(columnsNeeded, rand)];
    }
}
