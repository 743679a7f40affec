using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Pipelines;

namespace Salr.ML.IO.Workflows;

/// <summary>Makes ready to label a table with a saved model.</summary>
internal sealed class PredictJob(Table table, string modelPath, TablePredictOptions options)
{
    private readonly WarningList _warnings = new();

    public ClusteredTable Run(IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        options.Validate();
        var workers = Workers.Of(options.NumberOfThreads, cancellation);
        (ITransformer pipeline, DataViewSchema? savedSchema, SalrModel saved) = ModelFile.Load(modelPath, cancellation);
        DataViewSchema schema = savedSchema ?? table.Schema;
        SalrModel cut = Cut(saved);
        SalrModel model = NamesFile.Read(options.NamesFile, _warnings, cancellation)?.ApplyTo(cut) ?? cut;
        WarnOfChosenColumns(schema);

        var compensation = new SavedCompensation(table.View, pipeline, schema, _warnings);
        Experiment experiment = ExperimentReader.Read(table.View, options.Experiment, workers, progress, _warnings);
        var input = new ModelInput(compensation.Prepared, compensation.RestSchema, table.FeatureNames);
        var features = new ModelFeatures(
            compensation.Prepared, input, StepsBeforeModel(compensation), model, experiment.Strata, _warnings);
        var batches = new BatchJob(experiment, workers, progress, _warnings);
        batches.AlignToModel(features, model, SavedBatches.Find(pipeline));

        int replaced = features.Replacements.Count(column => column is not null);
        string[] ownSteps = replaced > 0 ? [$"the model's own, on {replaced} channels"] : [];
        var labeller = new RowLabeller(model, experiment, batches.Corrections) { CountsFarRows = true };
        return new ClusteredTable(table, features, labeller, _warnings, workers.Threads)
        {
            Pipeline = new(() => model == saved ? pipeline : pipeline.WithSalrModel(model, schema)),
            InputSchema = schema,
            OtherInputs = [modelPath, options.NamesFile, options.Experiment.SampleSheet],
            Steps = [.. compensation.Describe(), .. ownSteps, .. batches.Steps],
        };
    }

    private SalrModel Cut(SalrModel model)
    {
        if (options is { NumberOfClusters: not null, Resolution: not null })
        {
            _warnings.Add("--resolution has no effect, as --k sets the number of clusters.");
        }

        SalrModel cut = options.NumberOfClusters is { } clusters ? model.Cut(clusters)
            : options.Resolution is { } resolution ? model.CutAtResolution(resolution)
            : model;
        Array.ForEach([.. cut.Warnings.Except(model.Warnings)], _warnings.Add);
        return cut;
    }

    /// <summary>A choice of columns serves only to fill a vector whose slots have no names.</summary>
    private void WarnOfChosenColumns(DataViewSchema schema)
    {
        bool isChosen = table.Choice.IsExplicit || table.Choice.Reasons.Contains(ColumnChoice.Excluded);
        if (isChosen && !schema.Any(column => column.Type is VectorDataViewType && OutputCells.SlotNames(column).Length == 0))
        {
            _warnings.Add("--columns and --exclude have no effect: the model names the columns that it needs.");
        }
    }

    private IRowToRowMapper StepsBeforeModel(SavedCompensation compensation)
    {
        ITransformer[] steps = [.. StateCarrier.Flatten(compensation.Rest)];
        try
        {
            ITransformer before = new TransformerChain<ITransformer>(steps[..SavedChain.Locate(steps)!.Value.Start]);
            return before.GetRowToRowMapper(compensation.RestSchema);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw new InvalidDataException(
                $"{modelPath} cannot label these rows one by one. {error.GetBaseException().Message}", error);
        }
    }
}
