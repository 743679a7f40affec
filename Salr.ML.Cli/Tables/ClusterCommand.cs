using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.IO.Workflows;
using Salr.ML.Plots;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr cluster</c>.</summary>
internal sealed class ClusterCommand
{
    private readonly Command _command = new("cluster", "Find the clusters of a table, and label its rows.");

    private readonly Option<string> _centers =
        new("--centers") { HelpName = "centers.csv", Description = "A line for each cluster: its rows, support and centre." };

    private readonly Option<string> _model =
        new("--model") { HelpName = "model.zip", Description = "Save the model, for 'salr predict' or ML.NET." };

    private readonly Option<string> _report = ReportOption.New("what sets each cluster apart, with plots");
    private readonly Option<string> _explore = ExploreOption.New();
    private readonly OutputOptions _outputs;
    private readonly TableArguments _tables;
    private readonly ClusterArguments _fit;

    private ClusterCommand()
    {
        _outputs = new OutputOptions(_command);
        Array.ForEach<Option>([_report, _explore, _centers, _model], _command.Add);
        _tables = new TableArguments(_command);
        _fit = new ClusterArguments(_command);
        _tables.AddFormatOptions(_command);
    }

    public static Command Create(Terminal terminal)
    {
        var cluster = new ClusterCommand();
        cluster._command.SetAction(parsed => cluster.Run(parsed, terminal));
        return cluster._command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        TableFitOptions options = _fit.Read(parsed);
        TableOutputs outputs = _outputs.Read(parsed, options.Experiment) with
        {
            Centers = parsed.GetValue(_centers),
            Model = parsed.GetValue(_model),
        };
        string? report = parsed.GetValue(_report);
        string? explore = parsed.GetValue(_explore);
        string?[] read = [.. _tables.Paths(parsed), options.NamesFile, options.Experiment.SampleSheet];
        outputs.Check(read.OfType<string>());
        OutputPaths.Check(read.OfType<string>(), [.. outputs.All, report, explore]);
        var ml = new MLContext();
        using ProgressBar bar = terminal.StartProgress();
        IProgress<SalrProgress> progress = bar.For<SalrProgress>(step => (step.Stage, step.Fraction));
        bar.Report("Opening");
        using Table table = _tables.Open(ml, parsed, _fit.Weight(parsed), terminal.Cancellation);
        using ClusteredTable clustered = ml.Clustering.FitTable(table, options, progress, terminal.Cancellation);

        // The pages are written first and put in place last, so that a failure leaves every earlier file as it was.
        using var pages = new OutputFiles(terminal.Cancellation);
        pages.Write(report, stream =>
        {
            bar.Report("Drawing");
            SalrReport.Of(clustered, terminal.Cancellation).WriteTo(stream);
        });
        IReadOnlyList<string> warnings = ExploreOption.Write(explore, clustered, pages, progress, terminal.Cancellation);
        clustered.Save(outputs, progress, terminal.Cancellation);
        pages.Commit();
        bar.Dispose();
        ResultPrinter.PrintWarnings(warnings, terminal);
        ResultPrinter.PrintFit(clustered, [.. clustered.Written(outputs), report, explore], terminal);
    }
}
