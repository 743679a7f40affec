using System.CommandLine;

namespace Salr.ML.Cli;

internal static class Program
{
    private static int Main(string[] arguments) => new RootCommand("SALR clustering.").Parse(arguments).Invoke();
}
