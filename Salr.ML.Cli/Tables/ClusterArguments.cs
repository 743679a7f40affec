using System.CommandLine;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The options of a fit with its tree and its experiment, which <c>cluster</c> and <c>screen</c> share.</summary>
internal sealed class ClusterArguments
{
    private readonly Option<string> _weight =
        new("--weight") { HelpName = "COLUMN", Description = "The column that says how much each row counts." };

    private readonly Option<int?> _clusters = TreeOptions.NewClusters();
    private readonly Option<string> _names = TreeOptions.NewNames();
    private readonly ExperimentArguments _experiment;
    private readonly FitArguments _fit;

    /// <summary>Adds the options to a command.</summary>
    public ClusterArguments(Command command)
    {
        Array.ForEach<Option>([_weight, _clusters, _names], command.Add);
        _experiment = new ExperimentArguments(command);
        _fit = new FitArguments(command);
    }

    public CommonOptions Common => _fit.Common;

    public string? Weight(ParseResult parsed) => parsed.GetValue(_weight);

    public TableFitOptions Read(ParseResult parsed)
    {
        TableFitOptions fit = _fit.Read(parsed);
        return fit with
        {
            Trainer = fit.Trainer with { NumberOfClusters = parsed.GetValue(_clusters) },
            NamesFile = parsed.GetValue(_names),
            Experiment = _experiment.Read(parsed),
        };
    }
}
