using System.CommandLine;
using Microsoft.ML;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr predict</c>.</summary>
internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = new Option<string>("--model")
        {
            HelpName = "model.zip",
            Description = "A model saved by 'salr cluster' or by ML.NET.",
            Required = true,
        };
        Option<string> rows = OutputOptions.NewRows();
        Option<string> counts = OutputOptions.NewCounts();
        Option<int?> threads = CommonOptions.NewThreads();
        var command = new Command("predict", "Label the rows of a table with a saved model. Columns are matched by name.")
        {
            model, rows, counts, threads,
        };
        var tables = new TableArguments(command);
        tables.AddFormatOptions(command);
        command.SetAction(parsed =>
        {
            var outputs = new TableOutputs { Rows = parsed.GetValue(rows), Counts = parsed.GetValue(counts) };
            string modelPath = parsed.GetRequiredValue(model);
            outputs.Check([.. tables.Paths(parsed), modelPath]);
            var ml = new MLContext();
            using ProgressBar bar = terminal.StartProgress();
            bar.Report("Opening");
            using Table table = tables.Open(ml, parsed, weight: null, terminal.Cancellation);
            using ClusteredTable clustered = ml.Clustering.PredictTable(table, modelPath, parsed.GetValue(threads));
            clustered.Save(outputs, bar.For<SalrProgress>(step => (step.Stage, step.Fraction)), terminal.Cancellation);
            bar.Dispose();
            ResultPrinter.PrintPrediction(clustered, outputs, terminal);
        });
        return command;
    }
}
