using System.CommandLine;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The options that divide rows into samples, groups and batches.</summary>
internal sealed class ExperimentArguments
{
    private readonly Option<string> _sheet = new("--samples")
    {
        HelpName = "sheet.csv",
        Description = "A line for each sample, by 'file', 'well' or the --sample column. Its other columns join the rows.",
    };

    private readonly Option<string> _sample =
        Column("--sample", "The column whose values are the samples. [default: the sheet's wells, or else the files]");

    private readonly Option<string> _batch =
        Column("--batch", "Remove the gain and offset of each batch that this column names. 'file' makes each file one.");

    private readonly Option<string> _group = Column("--group", "The column whose values are the groups of samples to compare.");

    private readonly Option<string> _control =
        new("--control") { HelpName = "VALUE", Description = "The group that the others are compared with." };

    /// <summary>Adds the options to a command.</summary>
    public ExperimentArguments(Command command) =>
        Array.ForEach<Option>([_sheet, _sample, _batch, _group, _control], command.Add);

    public ExperimentOptions Read(ParseResult parsed) => new()
    {
        SampleSheet = parsed.GetValue(_sheet),
        SampleColumn = parsed.GetValue(_sample),
        BatchColumn = parsed.GetValue(_batch),
        GroupColumn = parsed.GetValue(_group),
        Control = parsed.GetValue(_control),
    };

    private static Option<string> Column(string name, string description) =>
        new(name) { HelpName = "COLUMN", Description = description };
}
