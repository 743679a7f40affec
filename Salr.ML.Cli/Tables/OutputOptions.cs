using System.CommandLine;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The outputs that <c>cluster</c> and <c>predict</c> share.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> _rows = new("--out")
    {
        HelpName = "rows.csv",
        Description =
            "Every row, followed by its cluster and confidence. May end in .csv, .tsv, .csv.gz, .parquet, .fcs or .h5ad.",
        Required = true,
    };

    private readonly Option<string> _counts =
        new("--counts") { HelpName = "counts.csv", Description = "The number of rows in each cluster and sample." };

    private readonly Option<string> _tree = new("--tree")
    {
        HelpName = "tree.csv",
        Description = "A line for each node of the tree of populations, with its stability and name. The rows gain 'leaf'.",
    };

    private readonly Option<string> _abundance = new("--abundance")
    {
        HelpName = "abundance.csv",
        Description = "Each cluster's change in share between each group and the control, with p. Needs --group and --control.",
    };

    /// <summary>Adds the options to a command.</summary>
    public OutputOptions(Command command) => Array.ForEach<Option>([_rows, _counts, _tree, _abundance], command.Add);

    public TableOutputs Read(ParseResult parsed, ExperimentOptions experiment)
    {
        if (parsed.GetValue(_abundance) is not null)
        {
            experiment.RequireControl();
        }

        return new TableOutputs
        {
            Rows = parsed.GetValue(_rows),
            Counts = parsed.GetValue(_counts),
            Tree = parsed.GetValue(_tree),
            Abundance = parsed.GetValue(_abundance),
        };
    }
}
