using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows.Abundance;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Figures;
using Salr.ML.Plots.Profiles;

namespace Salr.ML.Plots.Reports;

/// <summary>An experiment's samples and what changed between its groups, for a page and for a terminal.</summary>
internal sealed class ExperimentSections(Experiment experiment, ShareProfile profile)
{
    private const int MostRows = 100;
    private const int MostFigures = 6;

    private static readonly string[] s_figures = ["control", "share", "log2 fold", "p", "adjusted p", "stability"];

    /// <summary>The samples, groups and batches, in a sentence.</summary>
    public string Design
    {
        get
        {
            Dictionary<string, int> sizes =
                new(experiment.Samples.Select(sample => sample.Group).OfType<string>().CountBy(own => own));
            string[] groups =
                [.. Sample.Groups(experiment.Samples, experiment.Control).Select(group => $"{group} ({sizes[group]})")];
            return Words.Count(experiment.Samples.Length, "sample")
                + (experiment.Batches.Length > 0 ? $" in {Words.Count(experiment.Batches.Length, "batch", "batches")}" : "")
                + (groups.Length > 0 ? $". Groups: {ColumnNames.List(groups)}." : ".");
        }
    }

    private bool IsTested => profile.Changes.Any(change => change.P is not null);

    /// <summary>The changes that were found or, if none could be tested, all of them.</summary>
    private AbundanceChange[] Listed => IsTested ? Array.FindAll(profile.Changes, ShareProfile.IsFound) : profile.Changes;

    private string Finding
    {
        get
        {
            string against =
                $"from '{profile.Control}' at a false discovery rate of {Words.Brief(100 * GroupComparison.UsualRate)}%";
            int found = Listed.DistinctBy(change => change.Cluster).Count();
            return !IsTested ? $"Changes from '{profile.Control}', with too few samples to test them:"
                : found == 0 ? $"No cluster's share differs {against}."
                : $"{Words.Count(found, "cluster differs", "clusters differ")} in share {against}:";
        }
    }

    public static ExperimentSections Of(ClusteredTable table, CancellationToken cancellation) =>
        new(table.Experiment, ShareProfile.Of(table, cancellation));

    public string Body()
    {
        Figure[] figures = [.. SharePlot.Draw(profile).Take(MostFigures + 1)];
        return Html.Element("h2", profile.Control is null ? "Shares by sample" : "What changed")
            + Html.Element("p", Design)
            + (profile.Control is null ? "" : Changes())
            + string.Concat(figures.Take(MostFigures).Select(figure => Html.Figures([figure])))
            + Html.Note("A dot is a sample, and a bar the mean of a group." + (IsTested ? " A star marks a change found." : ""))
            + Html.NoteIf(figures.Length > MostFigures, "Clusters that did not fit these plots are left out of them.")
            + Html.NoteIf(profile.Groups.Length > SharePlot.MostGroups, $"Only {SharePlot.MostGroups} of the groups are drawn.");
    }

    /// <summary>The finding and its table, or nothing if there is no control.</summary>
    public string PlainChanges(int mostRows) => profile.Control is null ? "" : Words.Printable(Finding) + Environment.NewLine
        + (Listed.Length > 0 ? PlainTable.Align(Table(mostRows)) : "")
        + (Listed.Length > mostRows ? Rest(mostRows) + Environment.NewLine : "");

    private string Changes() => Html.Element("p", Finding)
        + (Listed.Length > 0 ? Html.Table(Table(MostRows)) : "")
        + Html.NoteIf(Listed.Length > MostRows, Rest(MostRows))
        + Html.NoteIf(
            IsTested,
            "The sample is the unit of the test. Shares sum to 100%, so when a large cluster grows, all the others shrink.");

    private string Rest(int shown) =>
        $"And {Words.Count(Listed.Length - shown)} more. The file of --abundance lists every cluster.";

    private Cell[][] Table(int mostRows) =>
        [[new("cluster"), new("name"), new("group"), .. s_figures.Select(Cell.Number)], .. Listed.Take(mostRows).Select(Row)];

    private Cell[] Row(AbundanceChange change)
    {
        SalrCluster cluster = profile.Model.Clusters[(int)change.Cluster - 1];
        return
        [
            new(Words.Count(cluster.Label), Swatch: Style.ColorOf(cluster.Label)),
            new(cluster.Name),
            new(change.Group),
            Cell.Number(Words.Share(change.ControlShare)),
            Cell.Number(Words.Share(change.Share)),
            Cell.Number((change.Log2Fold > 0 ? "+" : "") + Words.Fixed(change.Log2Fold)),
            Cell.Number(Words.PValue(change.P)),
            Cell.Number(Words.PValue(change.AdjustedP)),
            Cell.Number(Words.Stability(cluster.Stability)),
        ];
    }
}
