using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Fits;
using Salr.ML.Pipelines;

namespace Salr.ML;

/// <summary>The SALR clustering estimator. It stands wherever KMeans does, and needs no number of clusters.</summary>
/// <remarks>
/// It reads a vector column, or several columns, of any numeric type, and scales them itself. It adds
/// <c>PredictedLabel</c> (a key), <c>Score</c>, <c>Confidence</c> and <c>OutlierScore</c>, as <see cref="SalrPrediction"/>
/// describes them. Rows with a missing or infinite feature are skipped and counted. The data is streamed, in at most four passes.
/// </remarks>
public sealed class SalrTrainer : IEstimator<SalrTransformer>
{
    private readonly SalrOptions _options;
    private readonly Lazy<int> _contextSeed;

    internal SalrTrainer(SalrOptions options, Lazy<int> contextSeed)
    {
        options.Validate();
        _options = options with { FeatureColumnNames = options.FeatureColumnNames?.ToArray() };
        _contextSeed = contextSeed;
    }

    /// <summary>Finds the clusters.</summary>
    /// <exception cref="ArgumentException">A column is missing, or does not hold numbers.</exception>
    /// <exception cref="InvalidDataException">There is no usable row, or a limit is passed.</exception>
    public SalrTransformer Fit(IDataView input) => Fit(input, null, CancellationToken.None);

    /// <summary>Finds the clusters, reporting progress, until done or cancelled.</summary>
    /// <inheritdoc cref="Fit(IDataView)"/>
    public SalrTransformer Fit(IDataView input, IProgress<SalrProgress>? progress, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(input);
        input = MissingValues.AsNaN(input, _options);
        SalrOptions options = _options with { Seed = _options.Seed ?? _contextSeed.Value };
        SalrModel model = new TableFit(new DataViewRows(input, options), options, progress, cancellationToken).Run();
        return new SalrTransformer(MissingValues.WarnOfZeros(model, input), input.Schema);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        foreach (string name in _options.InputColumns.Append(_options.ExampleWeightColumnName).OfType<string>())
        {
            SchemaShape.Column column = inputSchema.LastOrDefault(column => column.Name == name);
            FeatureColumns.CheckType(
                name,
                column.ItemType ?? throw FeatureColumns.Missing(name, inputSchema.Select(other => other.Name)));
        }

        SchemaShape labelled = Shapes.Append<OutputShape>(inputSchema);
        return _options.LeafColumnName is { } leaf ? SavedChain.AppendLeafShape(labelled, leaf) : labelled;
    }

    private sealed class OutputShape
    {
        [KeyType(1)]
        public uint PredictedLabel { get; set; }

        [VectorType(1)]
        public float[] Score { get; set; } = [];

        public float Confidence { get; set; }

        public float OutlierScore { get; set; }
    }
}
