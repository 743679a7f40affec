using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>Fits a table, parsing its files once.</summary>
internal sealed class FitJob
{
    private readonly Table _table;
    private readonly ColumnChoice _choice;
    private readonly WarningList _warnings = new();
    private readonly string?[] _reasons;

    /// <summary>The chosen columns, and those that only their first rows spoke against.</summary>
    private readonly int[] _candidates;

    /// <param name="table">The rows.</param>
    /// <param name="truth">A column of known classes, which is never clustered on.</param>
    public FitJob(Table table, int? truth = null)
    {
        _table = table;
        _choice = table.Choice;
        _reasons = [.. _choice.Reasons];
        string[] advice = _choice.Advice;
        if (truth is { } known)
        {
            _reasons[known] = "truth";
            advice = Array.FindAll(advice, text => !text.Contains($"'{_choice.Columns[known].Name}'", StringComparison.Ordinal));
        }

        _candidates = _choice.IsExplicit
            ? Array.FindAll(_choice.Features, column => column != truth)
            : [.. Enumerable.Range(0, _reasons.Length).Where(column => _reasons[column] is null or ColumnChoice.OftenMissing)];
        Array.ForEach(advice, _warnings.Add);
    }

    /// <summary>How long the trainer took, once the files were parsed.</summary>
    public TimeSpan FitTime { get; private set; }

    public ClusteredTable Run(
        ClusteringCatalog catalog, TableFitOptions options, IProgress<SalrProgress>? progress, CancellationToken cancellation)
    {
        options.Validate();
        RequireCandidates();
        var workers = Workers.Of(options.Trainer.NumberOfThreads, cancellation);
        var preparation = new Preparation(_table.View, _candidates, options, _warnings);
        int[] read = _choice.Weight is { } weight ? [.. _candidates, weight] : _candidates;
        FeatureCache cache = FeatureCache.Fill(
            preparation.Prepared.Select(read), _choice.Weight is not null, workers, Passes.Reporter(
                "Parsing", progress, cancellation));
        try
        {
            TableView cached = cache.View;
            int[] kept = Keep(cache);
            SalrOptions settings = options.Trainer with
            {
                FeatureColumnNames = [.. kept.Select(column => cached.Columns[column].Name)],
                ExampleWeightColumnName = _choice.Weight is null ? null : cached.Columns[^1].Name,
            };
            long start = Stopwatch.GetTimestamp();
            SalrTransformer fitted = catalog.Trainers.Salr(settings).Fit(cached, progress, cancellation);
            FitTime = Stopwatch.GetElapsedTime(start);
            return Assemble(fitted, preparation, cached.Select(kept), workers.Threads);
        }
        catch
        {
            cache.Dispose();
            throw;
        }
    }

    private ClusteredTable Assemble(SalrTransformer fitted, Preparation preparation, TableView features, int threads)
    {
        // Raw FCS values mean little, so those rows are shown transformed. Other tables' rows come out as they went in.
        var whole = new Lazy<ITransformer>(() => preparation.ToTransformer().Append(fitted));
        bool isUndone = !preparation.IsCytometry && preparation.Cofactor > 0;
        TableView shown = isUndone ? _table.View : preparation.Prepared;
        IRowToRowMapper mapper = (isUndone ? whole.Value : fitted).GetRowToRowMapper(shown.Schema);
        var rows =
            new LabelledRows(shown, new ModelInput(shown, shown.Schema, []), mapper, fitted.Model.Clusters.Count, _warnings);
        foreach (string warning in fitted.Model.Warnings)
        {
            _warnings.Add(warning);
        }

        return new ClusteredTable(_table, fitted.Model, whole, _table.Schema, rows, _warnings, threads)
        {
            Cache = features,
            LeftColumns = _choice.Left(_reasons),
            Steps = [.. preparation.Describe()],
            ToShownUnits = isUndone ? value => preparation.Cofactor * Math.Sinh(value) : value => value,
        };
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
