using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Pipelines;

namespace Salr.ML;

/// <summary>
/// Labels rows with a fitted <see cref="SalrModel"/>, adding the columns that <see cref="SalrTrainer"/> lists. Saved, it
/// loads back as a chain of built-in transformers; <see cref="SalrCatalog.GetSalrModel"/> recovers the model from that.
/// </summary>
public sealed class SalrTransformer : ITransformer
{
    private readonly DataViewSchema _trainingSchema;

    internal SalrTransformer(SalrModel model, DataViewSchema trainingSchema)
    {
        Model = model;
        _trainingSchema = trainingSchema;
    }

    /// <summary>The clusters, and the rule that labels a row.</summary>
    public SalrModel Model { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => Appender(inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        input = MissingValues.AsNaN(input, Model.Options);
        return Appender(input.Schema).AppendTo(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => Appender(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedChain.Of(Model, _trainingSchema).Save(ctx);

    private LabelAppender Appender(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return LabelAppender.For(Model, inputSchema);
    }
}
