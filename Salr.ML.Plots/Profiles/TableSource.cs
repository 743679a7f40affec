using Salr.ML.IO;

namespace Salr.ML.Plots.Profiles;

/// <summary>Where clustered rows came from, and what was done to them on the way.</summary>
internal sealed record TableSource(IReadOnlyList<string> Warnings)
{
    public IReadOnlyList<string> Files { get; init; } = [];

    public IReadOnlyList<LeftColumn> LeftColumns { get; init; } = [];

    public IReadOnlyList<string> Steps { get; init; } = [];

    public static TableSource Of(ClusteredTable table) => new(table.Warnings)
    {
        Files = table.FilePaths,
        LeftColumns = table.LeftColumns,
        Steps = table.Steps,
    };
}
