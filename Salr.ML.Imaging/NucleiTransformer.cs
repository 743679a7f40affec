using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging.Pipelines;
using Salr.ML.Pipelines;

namespace Salr.ML.Imaging;

/// <summary>
/// Adds a column of <see cref="NucleiResult"/> to a column of images. It can be saved, and loads as a chain of built-in
/// transformers that does the same, in any process that references this package. ML.NET cannot save a schema that holds
/// only images, so give <c>Model.Save</c> a null schema unless the column holds paths.
/// </summary>
public sealed class NucleiTransformer : ITransformer
{
    private readonly string _output;
    private readonly string _input;
    private readonly DataViewType _inputType;

    internal NucleiTransformer(string output, string input, DataViewType inputType, NucleiOptions options)
    {
        _output = output;
        _input = input;
        _inputType = inputType;
        Options = options;
    }

    /// <summary>The options with which it detects, including the <see cref="NucleiOptions.Radius"/> that was learned.</summary>
    public NucleiOptions Options { get; }

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => AppenderFor(inputSchema).OutputSchema;

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => AppenderFor(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return AppenderFor(input.Schema).AppendTo(input);
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedDetector.Chain(Options, _output, _input, _inputType).Save(ctx);

    private Appender AppenderFor(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return new Appender(schema, ImageColumn.Find(schema, _input), _output, Options);
    }

    private sealed class Appender(DataViewSchema schema, DataViewSchema.Column source, string output, NucleiOptions options)
        : ColumnAppender(schema, [source], [new DataViewSchema.DetachedColumn(output, ColumnTypes.Nuclei)])
    {
        protected override Delegate[] CreateGetters(DataViewRow input)
        {
            Func<MicroscopeImage> read = ImageColumn.Reader(input, source, options);
            ValueGetter<NucleiResult> getter = (ref NucleiResult result) => result = NucleiDetector.Detect(read(), options);
            return [getter];
        }
    }
}
