using System.CommandLine;
using System.Runtime.InteropServices;
using Salr.ML.Screens;

namespace Salr.ML.Cli.Screens;

/// <summary><c>salr screen-task</c>, which a screen's Slurm jobs run and nobody types.</summary>
internal static class TaskCommand
{
    private const string Name = "screen-task";

    /// <summary>The words that start this very tool by full paths, so that a job needs neither PATH nor DOTNET_ROOT.</summary>
    public static string[] Words => [.. Tool, Name];

    public static string[] Tool
    {
        get
        {
            string host = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";
            host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", host));
            string tool = Path.Combine(AppContext.BaseDirectory, "salr.dll");
            bool bringsItsRuntime = RuntimeEnvironment.GetRuntimeDirectory() == AppContext.BaseDirectory;
            return !bringsItsRuntime && File.Exists(host) && File.Exists(tool) ? [host, tool] : [Environment.ProcessPath!];
        }
    }

    public static Command Create(Terminal terminal)
    {
        var words = new Argument<string[]>("WORDS");
        var command = new Command(Name) { Hidden = true };
        command.Add(words);
        command.SetAction(parsed => Screen.RunTask(parsed.GetValue(words) ?? [], terminal.Cancellation));
        return command;
    }
}
