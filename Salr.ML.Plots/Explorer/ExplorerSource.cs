using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.IO.Workflows.Labelling;

namespace Salr.ML.Plots.Explorer;

/// <summary>What is known of all the rows: how many each sample has in each leaf, and where they came from.</summary>
internal sealed record ExplorerSource(SampleCounts Counts)
{
    /// <summary>The column that gave the samples' groups.</summary>
    public string? GroupColumn { get; init; }

    /// <summary>The group that the others are tested against; null for no tests.</summary>
    public string? Control { get; init; }

    /// <summary>The inputs. Images that are not where a row says are sought beside them.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    public IReadOnlyList<string> Steps { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How the rows' nuclei were found, if that is known. Otherwise it is worked out from the images.</summary>
    public NucleiOptions? Nuclei { get; init; }

    public static ExplorerSource Of(ClusteredTable table, CancellationToken cancellation) => new(table.CountLeaves(cancellation))
    {
        GroupColumn = table.Experiment.Options.GroupColumn,
        Control = table.Experiment.Control,
        Files = [.. table.FilePaths.Distinct()],
        Steps = table.Steps,
        Warnings = table.Warnings,
    };
}
