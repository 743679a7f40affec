using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr cluster</c>.</summary>
internal sealed class ClusterCommand
{
    private readonly Command _command = new("cluster", "Find the clusters of a table, and label its rows.");
    private readonly Option<string> _out = OutputOptions.NewRows();
    private readonly Option<string> _counts = OutputOptions.NewCounts();

    private readonly Option<string> _centers =
        new("--centers") { HelpName = "centers.csv", Description = "A line for each cluster: its rows, support and centre." };

    private readonly Option<string> _model =
        new("--model") { HelpName = "model.zip", Description = "Save the model, for 'salr predict' or ML.NET." };

    private readonly Option<string> _weight =
        new("--weight") { HelpName = "COLUMN", Description = "The column that says how much each row counts." };

    private readonly Option<double?> _resolution = CommonOptions.Number<double>(
        "--resolution", "R", "Below 1 gives fewer clusters, above 1 more. [default: 1]", "from 0.1 to 10", value =>
            value is >= 0.1 and <= 10);

    private readonly Option<double?> _extent =
        CommonOptions.Positive(
            "--extent", "RA", "Search at one scale: about the least distance between centres, in standard deviations.");

    private readonly Option<double?> _cofactor = CommonOptions.Number<double>(
        "--cofactor",
        "C",
        "Transform by asinh(x / C); 0 for no transform. [default: suited to an FCS file's cytometer, none for other tables]",
        "a number of 0 or more",
        value => value >= 0 && double.IsFinite(value));

    private readonly Option<bool> _noCompensate =
        new("--no-compensate") { Arity = ArgumentArity.Zero, Description = "Do not apply an FCS file's spillover matrix." };

    private readonly TableArguments _tables;
    private readonly CommonOptions _common;

    private ClusterCommand()
    {
        Array.ForEach<Option>([_out, _centers, _counts, _model], _command.Add);
        _tables = new TableArguments(_command);
        Array.ForEach<Option>([_weight, _resolution, _extent, _cofactor, _noCompensate], _command.Add);
        _common = new CommonOptions(_command);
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
        var outputs = new TableOutputs
        {
            Rows = parsed.GetValue(_out),
            Centers = parsed.GetValue(_centers),
            Counts = parsed.GetValue(_counts),
            Model = parsed.GetValue(_model),
        };
        outputs.Check(_tables.Paths(parsed));
        var ml = new MLContext();
        using ProgressBar bar = terminal.StartProgress();
        IProgress<SalrProgress> progress = bar.For<SalrProgress>(step => (step.Stage, step.Fraction));
        bar.Report("Opening");
        using Table table = _tables.Open(ml, parsed, parsed.GetValue(_weight), terminal.Cancellation);
        using ClusteredTable clustered = ml.Clustering.FitTable(table, ReadOptions(parsed), progress, terminal.Cancellation);
        clustered.Save(outputs, progress, terminal.Cancellation);
        bar.Dispose();
        ResultPrinter.PrintFit(clustered, outputs, terminal);
    }

    private TableFitOptions ReadOptions(ParseResult parsed)
    {
        SalrOptions preset = _common.IsPaper(parsed) ? SalrOptions.Paper : new SalrOptions();
        return new TableFitOptions
        {
            Cofactor = parsed.GetValue(_cofactor),
            Compensate = !parsed.GetValue(_noCompensate),
            Trainer = preset with
            {
                Resolution = parsed.GetValue(_resolution) ?? preset.Resolution,
                AttractiveExtent = parsed.GetValue(_extent) ?? preset.AttractiveExtent,
                Seed = _common.Seed(parsed) ?? 0,
                NumberOfThreads = _common.Threads(parsed),
            },
        };
    }
}
