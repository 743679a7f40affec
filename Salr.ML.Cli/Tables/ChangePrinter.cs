using Salr.ML.IO;
using Salr.ML.Plots.Reports;
using static Salr.ML.Plots.Drawing.Words;

namespace Salr.ML.Cli.Tables;

/// <summary>Prints an experiment's samples, and the populations that changed between its groups.</summary>
internal static class ChangePrinter
{
    /// <summary>The rest are in the file of <c>--abundance</c>.</summary>
    private const int MostLines = 20;

    public static void Print(ClusteredTable clustered, TextWriter output)
    {
        if (clustered.Experiment.Options == new ExperimentOptions())
        {
            return;
        }

        var sections = ExperimentSections.Of(clustered, CancellationToken.None);
        output.WriteLine(Printable(sections.Design));
        output.Write(sections.PlainChanges(MostLines));
        output.WriteLine();
    }
}
