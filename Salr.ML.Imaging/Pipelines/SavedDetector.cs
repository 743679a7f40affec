using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Microsoft.ML.Transforms.Image;
using Salr.ML.Pipelines;

namespace Salr.ML.Imaging.Pipelines;

/// <summary>
/// The chain of built-in transformers as which a <see cref="NucleiTransformer"/> is saved, and as which it loads.
/// Saved models name the contracts and the columns here, so those may never change.
/// </summary>
internal static class SavedDetector
{
    /// <summary>Version 2 added options. Each one's default is what version 1 did, so the older form reads as it is.</summary>
    private const int FormatVersion = 2;
    private const string StateColumn = nameof(Input.SalrNucleiState);
    private const string ImageColumnName = nameof(PathInput.SalrNucleiImage);
    private const string ResultColumn = nameof(Output.SalrNucleiResult);
    private const string PathContract = "Salr.ML.Nuclei.Path";
    private const string ImageContract = "Salr.ML.Nuclei.Image";
    private const string MLImageContract = "Salr.ML.Nuclei.MLImage";

    public static ITransformer Chain(NucleiOptions options, string output, string input, DataViewType inputType) =>
        inputType is TextDataViewType ? Chain(new PathFactory(), PathContract, options, output, input)
        : inputType.RawType == typeof(MLImage) ? Chain(new MLImageFactory(), MLImageContract, options, output, input)
        : Chain(new ImageFactory(), ImageContract, options, output, input);

    /// <summary>The options of the last detector in a loaded chain, if it has one.</summary>
    public static NucleiOptions? Find(ITransformer loaded) =>
        StateCarrier.Find(loaded, StateColumn) is { } state ? Parse(state) : null;

    public static SchemaShape AppendShape(SchemaShape input, string output)
    {
        SchemaDefinition definition = SchemaDefinition.Create(typeof(Output));
        definition[ResultColumn].ColumnName = output;
        return Shapes.Append<Output>(input, definition);
    }

    private static NucleiOptions Parse(string state) => StateFormat.Read<NucleiOptions>(state, FormatVersion, "nuclei model");

    private static TransformerChain<ColumnSelectingTransformer> Chain<TInput>(
        Factory<TInput> factory, string contract, NucleiOptions options, string output, string input)
        where TInput : Input, new()
    {
        var context = new MLContext(0);
        SchemaDefinition columns = SchemaDefinition.Create(typeof(TInput));
        columns[ImageColumnName].ColumnName = input;

        // The number of threads belongs to the machine, not to the model.
        return StateCarrier.Carry(context, StateColumn, StateFormat.Write(options with { NumberOfThreads = null }, FormatVersion))
            .Append(context.Transforms.CopyColumns(ImageColumnName, input))
            .Append(context.Transforms.CustomMapping(factory.GetMapping(), contract))
            .Append(context.Transforms.CopyColumns(output, ResultColumn))
            .Append(context.Transforms.DropColumns(StateCarrier.KeyColumn, StateColumn, ImageColumnName, ResultColumn))
            .Fit(context.Data.LoadFromEnumerable(Array.Empty<TInput>(), columns));
    }

    internal abstract class Input
    {
        public ReadOnlyMemory<char> SalrNucleiState { get; set; }

        public abstract object? GetImage();
    }

    internal sealed class PathInput : Input
    {
        public string? SalrNucleiImage { get; set; }

        public override object? GetImage() => SalrNucleiImage;
    }

    internal sealed class ImageInput : Input
    {
        public MicroscopeImage? SalrNucleiImage { get; set; }

        public override object? GetImage() => SalrNucleiImage;
    }

    internal sealed class MLImageInput : Input
    {
        // ML.NET demands a size here, and checks only the type when the model runs.
        [ImageType(1, 1)]
        public MLImage? SalrNucleiImage { get; set; }

        public override object? GetImage() => SalrNucleiImage;
    }

    internal sealed class Output
    {
        public NucleiResult? SalrNucleiResult { get; set; }
    }

    internal abstract class Factory<TInput> : CustomMappingFactory<TInput, Output>
        where TInput : Input, new()
    {
        public override Action<TInput, Output> GetMapping()
        {
            var state = new ParsedState<NucleiOptions>(Parse);
            return (input, output) =>
            {
                NucleiOptions options = state.Of(input.SalrNucleiState);
                output.SalrNucleiResult = NucleiDetector.Detect(ImageColumn.ToImage(input.GetImage(), "A row", options), options);
            };
        }
    }

    [CustomMappingFactoryAttribute(PathContract)]
    internal sealed class PathFactory : Factory<PathInput>;

    [CustomMappingFactoryAttribute(ImageContract)]
    internal sealed class ImageFactory : Factory<ImageInput>;

    [CustomMappingFactoryAttribute(MLImageContract)]
    internal sealed class MLImageFactory : Factory<MLImageInput>;
}
