using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// A fit once its table's samples and columns are known: how the trainer sees the rows, and what is made of its model. It is
/// the same whether the rows at hand are the whole table or a part of it.
/// </summary>
/// <param name="setup">The table and the options.</param>
/// <param name="experiment">The whole table's samples.</param>
/// <param name="profile">The whole table's candidate columns.</param>
/// <param name="rows">The rows at hand.</param>
internal sealed class SurveyedFit(FitSetup setup, Experiment experiment, FeatureProfile profile, FeatureFile rows)
{
    public Experiment Experiment => experiment;

    public CachedFeatures Features { get; } = new(rows, setup.Keep(profile));

    public BatchDraw[] DrawBatches(BatchJob job) => job.DrawForLargest(Features, profile.StrataRows);

    /// <param name="job">Takes the warnings.</param>
    /// <param name="draws">What <see cref="DrawBatches"/> gave for the whole table.</param>
    public BatchFit AlignBatches(BatchJob job, BatchDraw[] draws)
    {
        job.AlignToLargest(draws, profile.StrataRows, Features.Names, setup.Options.Trainer.Seed);
        return job.Result;
    }

    /// <summary>The rows as the trainer should see them: corrected for their batches, and weighted.</summary>
    public TableView Training(BatchFit batches) => Features.ForTrainer(
        batches.Corrections is [_, ..] found ? Array.ConvertAll(experiment.BatchOf, batch => found[batch]) : null,
        SampleBalance.Weights(experiment.BySample(profile.StrataRows)) is { } weights
            ? Array.ConvertAll(experiment.SampleOf, sample => weights[sample])
            : null);

    public SalrOptions TrainerOptions(TableView training) => setup.Options.Trainer with
    {
        FeatureColumnNames = Features.Names,
        ExampleWeightColumnName = training.Columns.ElementAtOrDefault(Features.Width)?.Name,
    };

    /// <summary>The table, with the model that was fitted to its <see cref="Training"/> rows.</summary>
    public ClusteredTable Label(SalrModel fitted, BatchFit batches, TableView training, int threads)
    {
        (Table table, Preparation preparation) = (setup.Table, setup.Preparation);
        SalrModel model = ForUsers(fitted);

        // Raw FCS values mean little, so those rows are shown transformed. Other tables' rows come out as they went in.
        bool isUndone = !preparation.IsCytometry && preparation.HasArcsinh;
        TableView shown = isUndone ? table.View : preparation.Prepared;
        ITransformer steps = isUndone ? preparation.ToTransformer() : new TransformerChain<ITransformer>();
        var input = new ModelInput(shown, shown.Schema, []);
        var features = new ModelFeatures(
            shown, input, steps.GetRowToRowMapper(shown.Schema), model, experiment.Strata, setup.Warnings);
        var labeller = new RowLabeller(model, experiment, batches.Corrections);
        return new ClusteredTable(table, features, labeller, setup.Warnings, threads)
        {
            Pipeline = new(() =>
            {
                ITransformer whole = preparation.ToTransformer().Append(model.ToTransformer(training.Schema));
                return batches.Saved?.AppendTo(whole, table) ?? whole;
            }),
            InputSchema = table.Schema,
            OtherInputs = [setup.Options.NamesFile, setup.Options.Experiment.SampleSheet],
            Cache = training.Select([.. Enumerable.Range(0, model.FeatureNames.Count)]),
            LeftColumns = setup.LeftColumns,
            Steps = [.. preparation.Describe(), .. batches.Steps],
            ToShownUnits = isUndone ? preparation.UndoArcsinh : (_, value) => value,
        };
    }

    private SalrModel ForUsers(SalrModel model)
    {
        Array.ForEach([.. model.Warnings], setup.Warnings.Add);

        // The weights that balance the samples are in no table that a user has.
        model = model.Options.ExampleWeightColumnName == Features.WeightName ? model : new SalrModel(
            model.State with { Options = model.Options with { ExampleWeightColumnName = null } }, model.Trajectories);
        return setup.Names?.ApplyTo(model) ?? model;
    }
}
