using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.Pipelines;

namespace Salr.ML.IO.Workflows;

/// <summary>
/// Takes the compensation off the front of a saved model, and compensates each file by its own matrix instead. Spillover
/// belongs to the day and the instrument, not to the populations, so the saved matrix is only for a file that has none.
/// </summary>
internal sealed class SavedCompensation
{
    private readonly TableView _table;
    private readonly WarningList _warnings;

    /// <param name="table">The rows to label.</param>
    /// <param name="model">The whole saved pipeline.</param>
    /// <param name="schema">What it takes.</param>
    /// <param name="warnings">Takes what the caller should know.</param>
    public SavedCompensation(TableView table, ITransformer model, DataViewSchema schema, WarningList warnings)
    {
        _table = table;
        _warnings = warnings;
        Prepared = table;
        Rest = model;
        RestSchema = schema;
        ITransformer[] steps = [.. StateCarrier.Flatten(model)];
        int drop = CountSummingSteps(steps, schema);
        if (drop == 0)
        {
            WarnOf(
                file => file.Spillover is { IsIdentity: false },
                "The model does not start by compensating, so the spillover matrix is not used in");
            return;
        }

        var summing = new TransformerChain<ITransformer>(steps[..drop]);
        Spillover? saved = table.Files.Any(file => file.Spillover is null) ? ReadMatrix(summing, schema) : null;
        if (saved is { IsIdentity: false })
        {
            WarnOf(file => file.Spillover is null, "The model's own spillover matrix was used, for want of one in");
        }

        // Other tables' rows come out as they went in, so there the steps stay in the model.
        if (table.Files.Any(file => file.IsCytometry))
        {
            Spillover?[] spillovers = [.. table.Files.Select(file => file.Spillover ?? InNamesOf(file, saved))];
            Prepared = TransformedFile.Apply(table, spillovers, arcsinhs: []);
            Rest = new TransformerChain<ITransformer>(steps[(drop + 1)..]);
            RestSchema = Visible(steps[drop].GetOutputSchema(summing.GetOutputSchema(schema)));
        }
    }

    /// <summary>The table, compensated.</summary>
    public TableView Prepared { get; }

    /// <summary>The steps that are still to be applied to <see cref="Prepared"/>.</summary>
    public ITransformer Rest { get; }

    /// <summary>What <see cref="Rest"/> takes.</summary>
    public DataViewSchema RestSchema { get; }

    /// <summary>What was done, in words.</summary>
    public IEnumerable<string> Describe() =>
        Prepared != _table && _table.Files.Any(file => file.Spillover is { IsIdentity: false })
        ? ["compensated by each file's own spillover matrix"]
        : [];

    private static bool IsSum(DataViewSchema.Column column) =>
        !column.IsHidden && column.Name.EndsWith(CytometryCatalog.SumSuffix, StringComparison.Ordinal);

    /// <summary>
    /// Compensation is a run of expressions that make sums, and then a step that drops them. 0 if there is none.
    /// </summary>
    private static int CountSummingSteps(ITransformer[] steps, DataViewSchema schema)
    {
        int count = steps.TakeWhile(step => step is ExpressionTransformer).Count();
        return count > 0 && steps.ElementAtOrDefault(count) is ColumnSelectingTransformer
            && steps[0].GetOutputSchema(schema).Any(IsSum)
            ? count
            : 0;
    }

    /// <summary>ML.NET does not show an expression's text. The sums of a row with a single 1 are its weights, exactly.</summary>
    private static Spillover ReadMatrix(ITransformer summing, DataViewSchema schema)
    {
        IRowToRowMapper mapper = summing.GetRowToRowMapper(schema);
        DataViewSchema.Column[] sums = [.. mapper.OutputSchema.Where(IsSum)];
        string[] channels = [.. sums.Select(sum => sum.Name[..^CytometryCatalog.SumSuffix.Length])];
        var weights = new double[channels.Length, channels.Length];
        foreach ((int observed, string channel) in channels.Index())
        {
            using DataViewRow row = mapper.GetRow(new UnitRow(schema, channel), sums);
            foreach ((int compensated, DataViewSchema.Column sum) in sums.Index())
            {
                row.GetGetter<double>(sum)(ref weights[observed, compensated]);
            }
        }

        return Spillover.UndoneBy(channels, weights);
    }

    private static Spillover? InNamesOf(TableFile file, Spillover? saved) => saved is not { IsIdentity: false }
        ? null
        : saved.Rename(channel => ColumnNames.Find(file.Columns, channel) is [int column]
            ? file.Columns[column].Name
            : throw new InvalidDataException(
                $"{file.Title} has no spillover matrix, and lacks '{channel}', which the model's matrix needs. "
                + $"If it is there under another name, give {RenamedFile.Option("OLD", channel)}."));

    private static DataViewSchema Visible(DataViewSchema schema)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(OutputCells.Visible(schema));
        return builder.ToSchema();
    }

    private void WarnOf(Func<TableFile, bool> isAffected, string warning)
    {
        if (_table.Files.Any(isAffected))
        {
            _warnings.Add($"{warning} {ColumnNames.List(_table.Files.Where(isAffected).Select(file => file.Title))}.");
        }
    }

    /// <summary>A row with 1 in one column, and 0 in the others.</summary>
    private sealed class UnitRow(DataViewSchema schema, string name) : DataViewRow
    {
        public override long Position => 0;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = default;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => (ref value) =>
            value = (TValue)Convert.ChangeType(column.Name == name ? 1 : 0, typeof(TValue), CultureInfo.InvariantCulture);
    }
}
