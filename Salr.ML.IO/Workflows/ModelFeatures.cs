using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Labelling;
using Salr.ML.Pipelines;

namespace Salr.ML.IO.Workflows;

/// <summary>A table's rows, taken through the steps that come before a pipeline's SALR model.</summary>
internal sealed class ModelFeatures : IFeatureRows
{
    private readonly ModelInput _input;
    private readonly IRowToRowMapper _steps;
    private readonly FeatureColumns _features;
    private readonly Strata _strata;

    /// <param name="table">The rows.</param>
    /// <param name="input">The same rows as the steps take them.</param>
    /// <param name="steps">The steps, which give the model's input columns.</param>
    /// <param name="model">The model.</param>
    /// <param name="strata">The table's strata.</param>
    /// <param name="warnings">Takes what the caller should know.</param>
    public ModelFeatures(
        TableView table, ModelInput input, IRowToRowMapper steps, SalrModel model, Strata strata, WarningList warnings)
    {
        Table = table;
        Width = model.FeatureNames.Count;
        _input = input;
        _steps = steps;
        _strata = strata;
        _features = new FeatureColumns(steps.OutputSchema, model.Options.InputColumns);
        input.Require(steps.GetDependencies(_features.Columns), warnings);
        Replacements = new DataViewSchema.Column?[table.Columns.Length];
        if (table.Files.All(file => file.IsCytometry))
        {
            FindReplacements();
        }
    }

    public TableView Table { get; }

    public int Width { get; }

    /// <summary>For each of the table's columns, the steps' version of it, if that is the one to show.</summary>
    public DataViewSchema.Column?[] Replacements { get; }

    public Reader Follow(TableCursor cursor) => new(
        _steps.GetRow(_input.Present(cursor), [.. _features.Columns.Union(Replacements.OfType<DataViewSchema.Column>())]),
        _features,
        _strata.Follow(cursor));

    IFeatureReader IFeatureRows.Follow(TableCursor cursor) => Follow(cursor);

    // Raw FCS values mean little, so channels are shown as the steps leave them.
    private void FindReplacements()
    {
        foreach (DataViewSchema.Column taken in _input.Schema)
        {
            if (_input.SourceOf(taken) is >= 0 and int column
                && Table.Columns[column].Cofactor is not null
                && _steps.OutputSchema.Count(output => output.Name == taken.Name) > 1
                && _steps.OutputSchema[taken.Name] is var given && given.Type.RawType == typeof(float)
                && _steps.GetDependencies([given]).All(_input.IsBound))
            {
                Replacements[column] = given;
            }
        }
    }

    internal sealed class Reader(DataViewRow mapped, FeatureColumns columns, Func<int> stratum) : IFeatureReader
    {
        private readonly FeatureColumns.Reader _features = columns.CreateReader(mapped);

        /// <summary>The current row as the steps leave it.</summary>
        public DataViewRow Mapped => mapped;

        public double Weight => 1;

        public int Read(Span<double> features)
        {
            _features.Read(features);
            return stratum();
        }

        public void Dispose() => mapped.Dispose();
    }
}
