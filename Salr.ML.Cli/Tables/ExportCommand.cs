using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Workflows;
using Salr.ML.Onnx;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr export</c>.</summary>
internal sealed class ExportCommand
{
    private readonly Command _command = new("export", "Write a saved clustering model as ONNX, to label rows outside .NET.");

    private readonly Option<string> _model = new("--model")
    {
        HelpName = "model.zip",
        Description = "A model saved by 'salr cluster' or by ML.NET.",
        Required = true,
    };

    private readonly Option<string> _onnx = new("--onnx")
    {
        HelpName = "model.onnx",
        Description = "The file to write. It takes 'Features', and gives 'PredictedLabel' and 'Confidence'.",
        Required = true,
    };

    private readonly Option<int?> _clusters = TreeOptions.NewClusters();

    private ExportCommand() => Array.ForEach<Option>([_model, _onnx, _clusters], _command.Add);

    public static Command Create(Terminal terminal)
    {
        var export = new ExportCommand();
        export._command.SetAction(parsed => export.Run(parsed, terminal));
        return export._command;
    }

    private static SalrOnnx Export(string path, int? clusters, CancellationToken cancellation)
    {
        (ITransformer pipeline, DataViewSchema? schema) = ModelFile.LoadAny(path, cancellation);
        try
        {
            return SalrOnnx.Of(pipeline, schema, clusters);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string model = parsed.GetRequiredValue(_model);
        string path = parsed.GetRequiredValue(_onnx);
        OutputPaths.Check([model], [path]);
        SalrOnnx onnx = Export(model, parsed.GetValue(_clusters), terminal.Cancellation);
        onnx.Save(path);
        terminal.Out.WriteLine($"Features, in order ({onnx.FeatureNames.Count}): {string.Join(", ", onnx.FeatureNames)}");
        terminal.Out.WriteLine(
            $"Transforms: {(onnx.Steps.Count > 0 ? string.Join("; ", onnx.Steps) + ". Give it raw values." : "none")}");
        terminal.Out.WriteLine($"Wrote {path}");
    }
}
