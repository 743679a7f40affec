using Microsoft.ML;
using Salr.ML.Batches;
using Salr.ML.Pipelines;

namespace Salr.ML.IO.Workflows.Batches;

/// <summary>A batch that a model was fitted on, known by its rows: its name may be used again for others.</summary>
internal sealed record FittedBatch(ulong Fingerprint, BatchCorrection Correction);

/// <summary>
/// The corrections of a fit, saved after its model so that the rows that were fitted keep their labels. The JSON of this record
/// is part of the model format: a change to it, or to a type in it, needs a new version and a migration.
/// </summary>
/// <param name="Column">The column that named the batches.</param>
/// <param name="Batches">The batches.</param>
internal sealed record SavedBatches(string Column, FittedBatch[] Batches)
{
    private const int FormatVersion = 1;
    private const string StateColumn = "SalrBatches";

    /// <summary>What a saved pipeline holds, or null if it was fitted with no batches.</summary>
    public static SavedBatches? Find(ITransformer pipeline) =>
        StateCarrier.Find(pipeline, StateColumn) is { } text ? Parse(text) : null;

    public static SavedBatches Parse(string text) => StateFormat.Read<SavedBatches>(text, FormatVersion, "batch correction");

    public string ToText() => StateFormat.Write(this, FormatVersion);

    /// <summary>The pipeline, followed by steps that carry this and change no row.</summary>
    public ITransformer AppendTo(ITransformer pipeline, IDataView input)
    {
        var context = new MLContext(0);
        return pipeline.Append(StateCarrier.Carry(context, StateColumn, ToText())
            .Append(context.Transforms.DropColumns(StateColumn, StateCarrier.KeyColumn))
            .Fit(pipeline.Transform(input)));
    }
}
