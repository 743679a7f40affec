using System.Text.Json;
using Microsoft.ML;
using Salr.ML.Onnx.Graphs;
using Salr.ML.Onnx.Tracing;
using Salr.ML.Onnx.Writing;

namespace Salr.ML.Onnx;

/// <summary>A clustering model in ONNX's standard operators, for labelling rows outside .NET. It is immutable.</summary>
/// <remarks>
/// The input, <c>Features</c>, is floats: any number of rows, and a column for each of <see cref="FeatureNames"/>. The outputs
/// have a value for each row: <c>PredictedLabel</c>, a 64-bit integer from 1, and <c>Confidence</c>, a float. Both are 0 for a
/// row with a missing or infinite feature.
/// </remarks>
public sealed class SalrOnnx
{
    private readonly byte[] _bytes;

    private SalrOnnx(TracedPipeline pipeline)
    {
        FeatureNames = [.. pipeline.Inputs.Select(input => input.Name)];
        Steps =
            [.. pipeline.Features.SelectMany(feature => feature.Parts.Reverse()).Select(Describe).OfType<string>().Distinct()];
        var graph = new Graph();
        string input = graph.Cast(graph.Input("Features", FeatureNames.Count), Element.Double);
        new LabellerWriter(graph, pipeline.Model).Write(
            new FormulaWriter(graph, input, pipeline.Inputs).Write(pipeline.Features));
        _bytes = graph.ToBytes(
        [
            ("feature_names", JsonSerializer.Serialize(FeatureNames)),
            ("cluster_names", JsonSerializer.Serialize(pipeline.Model.Clusters.Select(cluster => cluster.Name))),
        ]);
    }

    /// <summary>The columns of <c>Features</c>, in order. The file's metadata holds them too, as <c>feature_names</c>.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The transforms that the file applies before the model, in words. Give it values that have not had them.</summary>
    public IReadOnlyList<string> Steps { get; }

    /// <summary>A model alone, at its present cut, with its own scaling.</summary>
    public static SalrOnnx Of(SalrModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return new SalrOnnx(TracedPipeline.Of(model));
    }

    /// <summary>The last SALR model of a fitted or loaded pipeline, with the steps that make its features.</summary>
    /// <param name="pipeline">The pipeline.</param>
    /// <param name="inputSchema">The columns that it takes. They may be null for a model with no other step.</param>
    /// <param name="numberOfClusters">If given, the model is first <see cref="SalrModel.Cut"/> into so many.</param>
    /// <exception cref="InvalidDataException">ONNX could not give the pipeline's labels. The message names the cause.</exception>
    public static SalrOnnx Of(ITransformer pipeline, DataViewSchema? inputSchema, int? numberOfClusters = null)
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        var traced = TracedPipeline.Of(pipeline, inputSchema);
        return new SalrOnnx(numberOfClusters is { } count ? traced with { Model = traced.Model.Cut(count) } : traced);
    }

    /// <summary>Writes the file, whole or not at all.</summary>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, WriteTo);
    }

    /// <summary>Writes the file's bytes to a stream, and leaves it open.</summary>
    public void WriteTo(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(_bytes);
    }

    private static string? Describe(Formula formula) => formula switch
    {
        Formula.Sum { Terms.Length: > 1 } => "compensation by the model's own spillover matrix",
        Formula.Arcsinh step => FormattableString.Invariant($"arcsinh with cofactor {step.Cofactor}"),
        Formula.Line => "normalisation",
        _ => null,
    };
}
