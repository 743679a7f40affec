using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Workflows;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr predict</c>.</summary>
internal sealed class PredictCommand
{
    private readonly Command _command =
        new("predict", "Label the rows of a table with a saved model. Columns are matched by name.");

    private readonly Option<string> _model = new("--model")
    {
        HelpName = "model.zip",
        Description = "A model saved by 'salr cluster' or by ML.NET.",
        Required = true,
    };

    private readonly Option<int?> _clusters = TreeOptions.NewClusters();
    private readonly Option<double?> _resolution = TreeOptions.NewResolution("the cut that was saved");
    private readonly Option<string> _names = TreeOptions.NewNames();
    private readonly Option<int?> _threads = CommonOptions.NewThreads();
    private readonly Option<string> _explore = ExploreOption.New();
    private readonly OutputOptions _outputs;
    private readonly ExperimentArguments _experiment;
    private readonly TableArguments _tables;

    private PredictCommand()
    {
        _command.Add(_model);
        _outputs = new OutputOptions(_command);
        Array.ForEach<Option>([_explore, _clusters, _resolution, _names], _command.Add);
        _experiment = new ExperimentArguments(_command);
        _command.Add(_threads);
        _tables = new TableArguments(_command);
        _tables.AddFormatOptions(_command);
    }

    public static Command Create(Terminal terminal)
    {
        var predict = new PredictCommand();
        predict._command.SetAction(parsed => predict.Run(parsed, terminal));
        return predict._command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        TablePredictOptions options = ReadOptions(parsed);
        TableOutputs outputs = _outputs.Read(parsed, options.Experiment);
        string modelPath = parsed.GetRequiredValue(_model);
        string?[] read = [.. _tables.Paths(parsed), modelPath, options.NamesFile, options.Experiment.SampleSheet];
        string? explore = parsed.GetValue(_explore);
        outputs.Check(read.OfType<string>());
        OutputPaths.Check(read.OfType<string>(), [.. outputs.All, explore]);
        var ml = new MLContext();
        using ProgressBar bar = terminal.StartProgress();
        IProgress<SalrProgress> progress = bar.For<SalrProgress>(step => (step.Stage, step.Fraction));
        bar.Report("Opening");
        using Table table = _tables.Open(ml, parsed, weight: null, terminal.Cancellation);
        using ClusteredTable clustered = ml.Clustering.PredictTable(table, modelPath, options, progress, terminal.Cancellation);
        using var pages = new OutputFiles(terminal.Cancellation);
        IReadOnlyList<string> warnings = ExploreOption.Write(explore, clustered, pages, progress, terminal.Cancellation);
        clustered.Save(outputs, progress, terminal.Cancellation);
        pages.Commit();
        bar.Dispose();
        ResultPrinter.PrintWarnings(warnings, terminal);
        ResultPrinter.PrintPrediction(clustered, [.. clustered.Written(outputs), explore], terminal);
    }

    private TablePredictOptions ReadOptions(ParseResult parsed) => new()
    {
        NumberOfClusters = parsed.GetValue(_clusters),
        Resolution = parsed.GetValue(_resolution),
        NamesFile = parsed.GetValue(_names),
        Experiment = _experiment.Read(parsed),
        NumberOfThreads = parsed.GetValue(_threads),
    };
}
