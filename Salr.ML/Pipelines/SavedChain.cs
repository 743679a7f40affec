using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Salr.ML.Models;

namespace Salr.ML.Pipelines;

/// <summary>
/// A model as a chain of built-in transformers, which is the form in which it is saved and loaded. A custom mapping cannot
/// give its columns a size that depends on the model, so built-in steps after it make the key and cut the scores to length.
/// Saved models depend on the names here: none may change.
/// </summary>
internal static class SavedChain
{
    public const string ModelColumn = nameof(Input.SalrModel);

    private const string Contract = "Salr.ML.Labels";
    private const string LeafContract = "Salr.ML.LabelsAndLeaf";
    private const string LeafColumn = nameof(LeafOutput.SalrLeaf);
    private const string FeaturesColumn = nameof(Input.SalrFeatures);

    /// <summary>More than any model's clusters. The scores are sparse, so the spare slots cost nothing.</summary>
    private const int ScoreSlots = 8192;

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
            .Append(context.Transforms.DropColumns([.. parts, ModelColumn, StateCarrier.KeyColumn]))
            .Fit(new EmptyView(input));
        return new TransformerChain<ITransformer>(
            [.. StateCarrier.Flatten(labels), .. StateCarrier.Flatten(Sizing(context, model.Clusters.Count))]);
    }

    /// <summary>The steps of the last SALR model among some: a fitted one, or the chain of a loaded one. Null if there is none.</summary>
    public static Range? Locate(ITransformer[] steps)
    {
        int last = Array.FindLastIndex(steps, step => step
            is SalrTransformer or CustomMappingTransformer<Input, Output> or CustomMappingTransformer<Input, LeafOutput>);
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

    private static IEstimator<ITransformer> Labelling(MLContext context, string? leaf) => leaf is null
        ? context.Transforms.CustomMapping(new Factory().GetMapping(), Contract)
        : context.Transforms.CustomMapping(new LeafFactory().GetMapping(), LeafContract).Append(Renaming(context, leaf));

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

    internal sealed class Input
    {
        public VBuffer<double> SalrFeatures { get; set; }

        public ReadOnlyMemory<char> SalrModel { get; set; }
    }

    internal class Output
    {
        public uint PredictedLabel { get; set; }

        [VectorType(ScoreSlots)]
        public VBuffer<float> Score { get; set; }

        public float Confidence { get; set; }

        public float OutlierScore { get; set; }

        /// <summary>ML.NET makes one output for each cursor, so it is the place for that cursor's buffers.</summary>
        internal RowLabeller? Labeller { get; set; }
    }

    internal sealed class LeafOutput : Output
    {
        public int SalrLeaf { get; set; }
    }

    private sealed class LeafShape
    {
        public int SalrLeaf { get; set; }
    }

    [CustomMappingFactoryAttribute(LeafContract)]
    internal sealed class LeafFactory : CustomMappingFactory<Input, LeafOutput>
    {
        public override Action<Input, LeafOutput> GetMapping()
        {
            Action<Input, Output> label = new Factory().GetMapping();
            return (input, output) =>
            {
                label(input, output);
                output.SalrLeaf = output.Labeller!.Leaf;
            };
        }
    }

    [CustomMappingFactoryAttribute(Contract)]
    internal sealed class Factory : CustomMappingFactory<Input, Output>
    {
        public override Action<Input, Output> GetMapping()
        {
            var models = new ParsedState<SalrModel>(SalrModel.Parse);
            return (input, output) =>
            {
                output.Labeller ??= new RowLabeller(models.Of(input.SalrModel));
                output.Labeller.Label(input.SalrFeatures, output);
            };
        }
    }

    internal sealed class RowLabeller(SalrModel model)
    {
        private readonly Labeller.Reading _reading = model.Labeller.CreateReading();
        private readonly double[] _values = new double[model.FeatureNames.Count];
        private readonly float[] _scores = new float[model.Clusters.Count];
        private readonly int[] _slots = [.. Enumerable.Range(0, model.Clusters.Count)];

        public int Leaf => _reading.Leaf;

        public void Label(in VBuffer<double> features, Output output)
        {
            if (features.Length != _values.Length)
            {
                throw FeatureColumns.WrongLength("the features", features.Length, _values.Length);
            }

            NumberReader.Copy(in features, _values);
            _reading.Read(_values);
            _reading.WriteScores(_scores);
            output.PredictedLabel = _reading.Label;
            output.Score = new VBuffer<float>(ScoreSlots, _scores.Length, _scores, _slots);
            output.Confidence = _reading.Confidence;
            output.OutlierScore = _reading.OutlierScore;
        }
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
