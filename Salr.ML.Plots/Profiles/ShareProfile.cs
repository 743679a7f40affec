using Salr.ML.IO;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Abundance;

namespace Salr.ML.Plots.Profiles;

/// <summary>The samples of one group.</summary>
/// <param name="Name">The group's name.</param>
/// <param name="Shares">For each of its samples that has labelled rows, each cluster's share of those.</param>
internal sealed record GroupShares(string Name, double[][] Shares);

/// <summary>All that plots and reports need of an experiment.</summary>
/// <param name="Model">The clusters.</param>
/// <param name="Groups">The groups that have labelled rows, the control first. Samples with no group make up the last.</param>
/// <param name="Control">The control, if there is one.</param>
/// <param name="Changes">The tests, the surest first, and then the largest fold.</param>
internal sealed record ShareProfile(SalrModel Model, GroupShares[] Groups, string? Control, AbundanceChange[] Changes)
{
    public static bool IsFound(AbundanceChange change) => change.AdjustedP < GroupComparison.UsualRate;

    public static ShareProfile Of(ClusteredTable table, CancellationToken cancellation)
    {
        Experiment experiment = table.Experiment;
        ILookup<string?, double[]> shares = table.CountSamples(cancellation)
            .Select(sample => (sample.Group, Counts: sample.Counts.Skip(1).ToArray(), Total: sample.Counts.Skip(1).Sum()))
            .Where(sample => sample.Total > 0)
            .ToLookup(sample => sample.Group, sample => Array.ConvertAll(sample.Counts, count => (double)count / sample.Total));
        string?[] groups = [.. Sample.Groups(experiment.Samples, experiment.Control), null];
        string ungrouped = groups.Length > 1 ? "no group" : "samples";
        IEnumerable<AbundanceChange> changes = experiment.Control is null ? [] : table.TestAbundance(cancellation);
        return new ShareProfile(
            table.Model,
            [.. groups.Where(shares.Contains).Select(group => new GroupShares(group ?? ungrouped, [.. shares[group]]))],
            experiment.Control,
            [.. changes.OrderBy(change => change.P ?? 2).ThenByDescending(change => Math.Abs(change.Log2Fold))]);
    }
}
