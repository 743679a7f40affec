using System.CommandLine;
using System.CommandLine.Invocation;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Salr.ML.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        using var profile = StartupProfile.Play(arguments);
        int exitCode = RunInConsole(arguments);
        if (exitCode == 0)
        {
            profile?.Keep();
        }

        return exitCode;
    }

    // Apart from Main, so that the profile is playing before anything here is loaded.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int RunInConsole(string[] arguments)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Run(arguments, new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, cancellation.Token));

        // The first signal lets the work remove its unfinished files. A second ends the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        }
    }

    /// <summary>Runs one command line and returns its exit code.</summary>
    public static int Run(string[] arguments, Terminal terminal)
    {
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // Without the null replacer, a file whose name starts with @ would be read as a list of arguments.
            var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
            RootCommand root = ExamplesHelp.AddTo(CreateRoot(terminal));
            string[] words = arguments is [] ? ["--help"] : Screens.ScreenCommand.JoinSbatch(arguments);
            ParseResult parsed = root.Parse(words, configuration);
            return parsed.Action is ParseErrorAction ? ReportUsage(parsed, terminal) : Invoke(parsed, terminal);
        }
        catch (Exception error) when (Failure.Explain(error) is { } failure)
        {
            terminal.Error.WriteLine($"salr: {failure.Message}");
            return failure.ExitCode;
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }

    private static RootCommand CreateRoot(Terminal terminal) =>
        new("SALR clustering: finds the clusters of a table without being told how many, and splits touching nuclei.")
        {
            Demo.DemoCommand.Create(terminal),
            Tables.ClusterCommand.Create(terminal),
            Tables.PredictCommand.Create(terminal),
            Tables.CompareCommand.Create(terminal),
            Tables.ExportCommand.Create(terminal),
            Nuclei.NucleiCommand.Create(terminal),
            Screens.ScreenCommand.Create(terminal),
            Screens.TaskCommand.Create(terminal),
        };

    private static int Invoke(ParseResult parsed, Terminal terminal) =>
        parsed.Invoke(new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });

    private static int ReportUsage(ParseResult parsed, Terminal terminal)
    {
        foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
        {
            terminal.Error.WriteLine($"salr: {message}");
        }

        Command command = parsed.CommandResult.Command;
        terminal.Error.WriteLine($"See 'salr {(command is RootCommand ? "" : command.Name + " ")}--help'.");
        return Failure.BadUsage;
    }
}
