using Microsoft.ML;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO.Workflows;

/// <summary>What a fit of a table settles before it reads the rows: the columns that it may use, and their preparation.</summary>
internal sealed class FitSetup
{
    private readonly ColumnChoice _choice;
    private readonly string?[] _reasons;

    /// <param name="table">The rows.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="truth">A column of known classes, which is never clustered on.</param>
    /// <param name="cancellation">Stops the reading of the sheet and the names.</param>
    public FitSetup(Table table, TableFitOptions options, int? truth, CancellationToken cancellation)
    {
        options.Validate();
        Table = table;
        Options = options;
        _choice = table.Choice;
        _reasons = [.. _choice.Reasons];
        Names = NamesFile.Read(options.NamesFile, Warnings, cancellation);
        Samples = new ExperimentReader(table.View, options.Experiment, Warnings, cancellation);
        ChooseCandidates(truth);
        WarnOfIdleOptions();
        Preparation = new Preparation(table, Candidates, options, Warnings);
    }

    public Table Table { get; }

    public TableFitOptions Options { get; }

    public WarningList Warnings { get; } = new();

    public NamesFile? Names { get; }

    public ExperimentReader Samples { get; }

    /// <summary>The chosen columns, and those that only their first rows spoke against.</summary>
    public int[] Candidates { get; private set; } = [];

    public Preparation Preparation { get; }

    /// <summary>The columns that are not clustered on. <see cref="Keep"/> adds to them.</summary>
    public LeftColumn[] LeftColumns => _choice.Left(_reasons);

    /// <summary>The places among the <see cref="Candidates"/> of those to cluster on, now that every row has been seen.</summary>
    public int[] Keep(FeatureProfile profile)
    {
        RequireRows(profile.CountRows() > 0);
        int[] all = [.. Enumerable.Range(0, Candidates.Length)];
        if (_choice.IsExplicit)
        {
            return all;
        }

        bool[] sparse = ColumnChoice.AreOftenMissing(profile.MissingShares());
        bool anyVaries = all.Any(column => !sparse[column] && !profile.IsConstant(column));
        foreach (int column in all)
        {
            _reasons[Candidates[column]] = sparse[column] ? ColumnChoice.OftenMissing
                : anyVaries && profile.IsConstant(column) ? ColumnChoice.Constant
                : null;
        }

        LeftColumn[] lacking = [.. _choice.Left(_reasons).Where(column =>
            column.Reason is ColumnChoice.OftenMissing or ColumnChoice.Empty)];
        if (lacking.Length > 0)
        {
            Warnings.Add(
                $"Not clustered on, as too many values are missing: {ColumnNames.List(lacking.Select(column => column.Name))}.");
        }

        return [.. all.Where(column => _reasons[Candidates[column]] is null)];
    }

    /// <summary>Sets aside the columns that say what a row is, whether or not they were asked for.</summary>
    private void ChooseCandidates(int? truth)
    {
        Dictionary<int, string> aside = new(Samples.Roles);
        if (truth is not null)
        {
            aside[truth.Value] = "truth";
        }

        // An earlier output holds the sheet's columns too.
        var inSheet = new HashSet<string>(Samples.SheetColumns.Select(own => own.Item.Name), StringComparer.OrdinalIgnoreCase);
        foreach ((int index, ColumnInfo column) in _choice.Columns.Index())
        {
            if (!_choice.IsExplicit && inSheet.Contains(column.Name))
            {
                aside.TryAdd(index, "in the sheet");
            }
        }

        foreach ((int column, string reason) in aside)
        {
            _reasons[column] = reason;
        }

        Candidates = _choice.IsExplicit
            ? [.. _choice.Features.Except(aside.Keys)]
            : [.. Enumerable.Range(0, _reasons.Length).Where(column => _reasons[column] is null or ColumnChoice.OftenMissing)];
        string[] quoted = [.. aside.Keys.Select(column => $"'{_choice.Columns[column].Name}'")];
        Array.ForEach([.. _choice.Advice.Where(advice => !quoted.Any(advice.Contains))], Warnings.Add);
        RequireCandidates();
    }

    private void WarnOfIdleOptions()
    {
        if (!Options.Compensate && Table.View.Files.All(file => file.Spillover is null))
        {
            Warnings.Add("--no-compensate has no effect: no file has a spillover matrix.");
        }
    }

    private void RequireCandidates()
    {
        if (Candidates.Length > 0)
        {
            return;
        }

        using (DataViewRowCursor cursor = Table.GetRowCursor([]))
        {
            RequireRows(cursor.MoveNext());
        }

        string left = ColumnNames.List(_choice.Left(_reasons).Select(column => $"{column.Name} ({column.Reason})"));
        throw new InvalidDataException(
            $"{Table.View.Description} has no measurements to cluster on. Its columns are {left}. Name some with --columns.");
    }

    private void RequireRows(bool hasRows)
    {
        if (!hasRows)
        {
            throw new InvalidDataException($"{Table.View.Description} has no rows of data.");
        }
    }
}
