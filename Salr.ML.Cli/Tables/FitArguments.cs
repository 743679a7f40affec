using System.CommandLine;
using Salr.ML.IO;

namespace Salr.ML.Cli.Tables;

/// <summary>The options of a fit, which <c>cluster</c> and <c>compare</c> share.</summary>
internal sealed class FitArguments
{
    private readonly Option<double?> _resolution = TreeOptions.NewResolution("1");

    private readonly Option<double?> _extent = CommonOptions.Positive(
        "--extent", "RA", "Search at one scale: about the least distance between centres, in standard deviations.");

    private readonly Option<double?> _cofactor = CommonOptions.Number<double>(
        "--cofactor",
        "C",
        "Transform by asinh(x / C); 0 for no transform. [default: suited to an FCS file's cytometer, none for other tables]",
        "a number of 0 or more",
        value => value >= 0 && double.IsFinite(value));

    private readonly Option<bool> _noCompensate =
        new("--no-compensate") { Arity = ArgumentArity.Zero, Description = "Do not apply an FCS file's spillover matrix." };

    /// <summary>Adds the options to a command.</summary>
    public FitArguments(Command command)
    {
        Array.ForEach<Option>([_resolution, _extent, _cofactor, _noCompensate], command.Add);
        Common = new CommonOptions(command);
    }

    public CommonOptions Common { get; }

    public TableFitOptions Read(ParseResult parsed)
    {
        SalrOptions preset = Common.IsPaper(parsed) ? SalrOptions.Paper : new SalrOptions();
        return new TableFitOptions
        {
            Cofactor = parsed.GetValue(_cofactor),
            Compensate = !parsed.GetValue(_noCompensate),
            Trainer = preset with
            {
                Resolution = parsed.GetValue(_resolution) ?? preset.Resolution,
                AttractiveExtent = parsed.GetValue(_extent) ?? preset.AttractiveExtent,
                Seed = Common.Seed(parsed) ?? 0,
                NumberOfThreads = Common.Threads(parsed),
            },
        };
    }
}
