using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Salr.ML.Cli;

/// <summary>The usual help, followed by command lines to copy.</summary>
internal sealed class ExamplesHelp(HelpAction usual) : SynchronousCommandLineAction
{
    /// <summary>The first example of each command is also in the help of the whole tool.</summary>
    public static IReadOnlyList<string> Examples { get; } =
    [
        "demo",
        "cluster cells.csv --out rows.csv --report report.html",
        "cluster cells.csv --columns CD3,CD4,CD8 --out rows.csv --centers centers.csv --model model.zip",
        "predict cells.csv --model model.zip --out rows.csv",
        "predict cells.csv --model model.zip --k 3 --tree tree.csv --out rows.csv",
        "export --model model.zip --onnx model.onnx",
        "compare cells.csv --truth label --report comparison.html",
        "nuclei nuclei.tif --out nuclei.csv --report nuclei.html",
        "nuclei nuclei.tif --channel 1 --out nuclei.csv --labels labels.tif --overlay overlay.png",
        .. Demo.PlateDemo.Commands,
        "screen nuclei.tif --out ./screen",
    ];

    public override bool ClearsParseErrors => true;

    public static RootCommand AddTo(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExamplesHelp((HelpAction)help.Action!);
        return root;
    }

    public override int Invoke(ParseResult parseResult)
    {
        int exitCode = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        ILookup<string, string> byCommand = Examples.ToLookup(line => line.Split(' ')[0]);
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string line in command is RootCommand ? byCommand.Select(lines => lines.First()) : byCommand[command.Name])
        {
            output.WriteLine($"  salr {line}");
        }

        if (command is RootCommand)
        {
            output.WriteLine();
            output.WriteLine(
                "'salr demo' makes cells.csv and nuclei.tif to try these on. 'salr COMMAND --help' lists the options.");
        }

        return exitCode;
    }
}
