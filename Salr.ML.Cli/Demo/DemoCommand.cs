using System.CommandLine;

namespace Salr.ML.Cli.Demo;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal) => new("demo", "Run both jobs on generated samples.");
}
