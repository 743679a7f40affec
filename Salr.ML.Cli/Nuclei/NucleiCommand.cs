using System.CommandLine;

namespace Salr.ML.Cli.Nuclei;

internal static class NucleiCommand
{
    public static Command Create(Terminal terminal) => new("nuclei", "Find and split the nuclei of images.");
}
