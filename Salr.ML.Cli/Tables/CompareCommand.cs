using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using Salr.ML.Plots;

namespace Salr.ML.Cli.Tables;

/// <summary><c>salr compare</c>.</summary>
internal sealed class CompareCommand
{
    private readonly Command _command = new(
        "compare", "Run SALR beside ML.NET's KMeans over a range of k, with times and scores.");

    private readonly Option<string> _truth = new("--truth")
    {
        HelpName = "COLUMN",
        Description = "Known classes to score against, as text or numbers. Rows with 0, NA or nothing there are not scored.",
    };

    private readonly Option<int[]> _k = new("--k")
    {
        HelpName = "2-8,12",
        Description = "The values of k for KMeans. [default: up to eight, from 2 to twice SALR's]",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseCounts,
    };

    private readonly Option<string> _report = ReportOption.New("the scores, and both methods' centres on the same plots");
    private readonly TableArguments _tables;
    private readonly FitArguments _fit;

    private CompareCommand()
    {
        Array.ForEach<Option>([_truth, _k, _report], _command.Add);
        _tables = new TableArguments(_command);
        _fit = new FitArguments(_command);
        _tables.AddFormatOptions(_command);
    }

    public static Command Create(Terminal terminal)
    {
        var compare = new CompareCommand();
        compare._command.SetAction(parsed => compare.Run(parsed, terminal));
        return compare._command;
    }

    private static int[] ParseCounts(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        List<int> counts = [];
        foreach (string part in text.Split(','))
        {
            int[] ends = Array.ConvertAll(
                part.Split('-'), end => int.TryParse(end, CultureInfo.InvariantCulture, out int k) ? k : 0);
            if (ends.Length > 2 || ends[0] < 1 || ends[^1] < ends[0] || ends[^1] > ComparisonOptions.LargestK)
            {
                result.AddError(
                    $"--k is '{text}', but must be numbers or ranges from 1 to {ComparisonOptions.LargestK}, such as 2-8,12.");
                return [];
            }

            counts.AddRange(Enumerable.Range(ends[0], ends[^1] - ends[0] + 1));
        }

        return [.. counts];
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string? report = parsed.GetValue(_report);
        OutputPaths.Check(_tables.Paths(parsed), [report]);
        var ml = new MLContext();
        using ProgressBar bar = terminal.StartProgress();
        bar.Report("Opening");
        using Table table = _tables.Open(ml, parsed, weight: null, terminal.Cancellation);
        KMeansComparison comparison = ml.Clustering.CompareWithKMeans(
            table, ReadOptions(parsed), bar.For<SalrProgress>(step => (step.Stage, step.Fraction)), terminal.Cancellation);
        if (report is not null)
        {
            bar.Report("Drawing");
            SalrReport page = SalrReport.Of(comparison);
            terminal.Cancellation.ThrowIfCancellationRequested();
            page.Save(report);
        }

        bar.Dispose();
        ResultPrinter.PrintComparison(comparison, report, terminal);
    }

    private ComparisonOptions ReadOptions(ParseResult parsed)
    {
        TableFitOptions fit = _fit.Read(parsed);
        return new ComparisonOptions
        {
            Trainer = fit.Trainer,
            Cofactor = fit.Cofactor,
            Compensate = fit.Compensate,
            TruthColumnName = parsed.GetValue(_truth),
            ClusterCounts = parsed.GetValue(_k) is [_, ..] counts ? counts : null,
        };
    }
}
