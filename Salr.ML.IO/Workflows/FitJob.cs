using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Batches;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.IO.Workflows;

/// <summary>Fits a table, parsing its files once.</summary>
internal sealed class FitJob
{
    private readonly Table _table;
    private readonly ColumnChoice _choice;
    private readonly WarningList _warnings = new();
    private readonly string?[] _reasons;
    private readonly int? _truth;

    /// <summary>The chosen columns, and those that only their first rows spoke against.</summary>
    private int[] _candidates = [];

    /// <param name="table">The rows.</param>
    /// <param name="truth">A column of known classes, which is never clustered on.</param>
    public FitJob(Table table, int? truth = null)
    {
        _table = table;
        _choice = table.Choice;
        _reasons = [.. _choice.Reasons];
        _truth = truth;
    }

    /// <summary>How long the trainer took, once the files were parsed.</summary>
    public TimeSpan FitTime { get; private set; }

    public ClusteredTable Run(
        ClusteringCatalog catalog, TableFitOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        options.Validate();
        var workers = Workers.Of(options.Trainer.NumberOfThreads, cancellation);
        var names = NamesFile.Read(options.NamesFile, _warnings, cancellation);
        Experiment experiment = ExperimentReader.Read(_table.View, options.Experiment, workers, progress, _warnings);
        ChooseCandidates(experiment);
        WarnOfIdleOptions(options);
        var preparation = new Preparation(_table.View, _candidates, options, _warnings);
        Action<double> onParsed = Passes.Reporter("Parsing", progress, cancellation);
        var cache = FeatureCache.Fill(preparation.Prepared, _candidates, _choice.Weight, experiment.Strata, workers, onParsed);
        try
        {
            var features = new CachedFeatures(cache, Keep(cache));
            var batches = new BatchJob(experiment, workers, progress, _warnings);
            batches.AlignToLargest(features, cache.StrataRows, features.Names, options.Trainer.Seed);
            TableView training = features.ForTrainer(
                batches.Corrections is [_, ..] found ? Array.ConvertAll(experiment.BatchOf, batch => found[batch]) : null,
                SampleBalance.Weights(experiment.BySample(cache.StrataRows)) is { } weights
                    ? Array.ConvertAll(experiment.SampleOf, sample => weights[sample])
                    : null);
            SalrModel model = Fit(catalog, training, features, options.Trainer, progress, cancellation);
            var labeller = new RowLabeller(names?.ApplyTo(model) ?? model, experiment, batches.Corrections);
            ClusteredTable clustered = Assemble(labeller, preparation, batches, training, options, workers.Threads);

            // Counting from the cache spares a parse, and gives the warnings that counts lead to straight away.
            if (experiment.SampleOf.Length > 1)
            {
                clustered.Accept(labeller.Count(features, workers, Passes.Reporter("Counting", progress, cancellation)));
            }

            return clustered;
        }
        catch
        {
            cache.Dispose();
            throw;
        }
    }

    private SalrModel Fit(
        ClusteringCatalog catalog,
        TableView training,
        CachedFeatures features,
        SalrOptions options,
        IProgress<SalrProgress>? progress,
        CancellationToken cancellation)
    {
        SalrOptions settings = options with
        {
            FeatureColumnNames = features.Names,
            ExampleWeightColumnName = training.Columns.ElementAtOrDefault(features.Width)?.Name,
        };
        long start = Stopwatch.GetTimestamp();
        SalrModel model = catalog.Trainers.Salr(settings).Fit(training, progress, cancellation).Model;
        FitTime = Stopwatch.GetElapsedTime(start);
        Array.ForEach([.. model.Warnings], _warnings.Add);

        // The weights that balance the samples are in no table that a user has.
        return settings.ExampleWeightColumnName == features.WeightName ? model : new SalrModel(
            model.State with { Options = model.Options with { ExampleWeightColumnName = null } }, model.Trajectories);
    }

    private ClusteredTable Assemble(
        RowLabeller labeller, Preparation preparation, BatchJob batches, TableView training, TableFitOptions options, int threads)
    {
        // Raw FCS values mean little, so those rows are shown transformed. Other tables' rows come out as they went in.
        SalrModel model = labeller.Model;
        bool isUndone = !preparation.IsCytometry && preparation.Cofactor > 0;
        TableView shown = isUndone ? _table.View : preparation.Prepared;
        ITransformer steps = isUndone ? preparation.ToTransformer() : new TransformerChain<ITransformer>();
        var input = new ModelInput(shown, shown.Schema, []);
        var features = new ModelFeatures(
            shown, input, steps.GetRowToRowMapper(shown.Schema), model, labeller.Experiment.Strata, _warnings);
        SavedBatches? saved = batches.Saved;
        return new ClusteredTable(_table, features, labeller, _warnings, threads)
        {
            Pipeline = new(() =>
            {
                ITransformer whole = preparation.ToTransformer().Append(model.ToTransformer(training.Schema));
                return saved?.AppendTo(whole, _table) ?? whole;
            }),
            InputSchema = _table.Schema,
            OtherInputs = [options.NamesFile, options.Experiment.SampleSheet],
            Cache = training.Select([.. Enumerable.Range(0, model.FeatureNames.Count)]),
            LeftColumns = _choice.Left(_reasons),
            Steps = [.. preparation.Describe(), .. batches.Steps],
            ToShownUnits = isUndone ? value => preparation.Cofactor * Math.Sinh(value) : value => value,
        };
    }

    /// <summary>Sets aside the columns that say what a row is, whether or not they were asked for.</summary>
    private void ChooseCandidates(Experiment experiment)
    {
        Dictionary<int, string> aside = new(experiment.Roles);
        if (_truth is { } truth)
        {
            aside[truth] = "truth";
        }

        // An earlier output holds the sheet's columns too.
        foreach ((int index, ColumnInfo column) in _choice.Columns.Index())
        {
            if (!_choice.IsExplicit && experiment.Joined.Any(own => own.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase)))
            {
                aside.TryAdd(index, "in the sheet");
            }
        }

        foreach ((int column, string reason) in aside)
        {
            _reasons[column] = reason;
        }

        _candidates = _choice.IsExplicit
            ? [.. _choice.Features.Except(aside.Keys)]
            : [.. Enumerable.Range(0, _reasons.Length).Where(column => _reasons[column] is null or ColumnChoice.OftenMissing)];
        string[] quoted = [.. aside.Keys.Select(column => $"'{_choice.Columns[column].Name}'")];
        Array.ForEach([.. _choice.Advice.Where(advice => !quoted.Any(advice.Contains))], _warnings.Add);
        RequireCandidates();
    }

    private void WarnOfIdleOptions(TableFitOptions options)
    {
        if (!options.Compensate && _table.View.Files.All(file => file.Spillover is null))
        {
            _warnings.Add("--no-compensate has no effect: no file has a spillover matrix.");
        }
    }

    private void RequireCandidates()
    {
        if (_candidates.Length > 0)
        {
            return;
        }

        using (DataViewRowCursor cursor = _table.GetRowCursor([]))
        {
            RequireRows(cursor.MoveNext());
        }

        string left = ColumnNames.List(_choice.Left(_reasons).Select(column => $"{column.Name} ({column.Reason})"));
        throw new InvalidDataException(
            $"{_table.View.Description} has no measurements to cluster on. Its columns are {left}. Name some with --columns.");
    }

    private void RequireRows(bool hasRows)
    {
        if (!hasRows)
        {
            throw new InvalidDataException($"{_table.View.Description} has no rows of data.");
        }
    }

    /// <summary>The cache's columns to cluster on, now that every row has been seen.</summary>
    private int[] Keep(FeatureCache cache)
    {
        RequireRows(cache.RowCount > 0);
        int[] all = [.. Enumerable.Range(0, _candidates.Length)];
        if (_choice.IsExplicit)
        {
            return all;
        }

        bool[] sparse = ColumnChoice.AreOftenMissing([.. all.Select(cache.MissingShare)]);
        bool anyVaries = all.Any(column => !sparse[column] && !cache.IsConstant(column));
        foreach (int column in all)
        {
            _reasons[_candidates[column]] = sparse[column] ? ColumnChoice.OftenMissing
                : anyVaries && cache.IsConstant(column) ? ColumnChoice.Constant
                : null;
        }

        LeftColumn[] lacking = [.. _choice.Left(_reasons).Where(column =>
            column.Reason is ColumnChoice.OftenMissing or ColumnChoice.Empty)];
        if (lacking.Length > 0)
        {
            _warnings.Add(
                $"Not clustered on, as too many values are missing: {ColumnNames.List(lacking.Select(column => column.Name))}.");
        }

        return [.. all.Where(column => _reasons[_candidates[column]] is null)];
    }
}
