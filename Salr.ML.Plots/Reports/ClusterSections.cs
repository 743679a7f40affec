using System.Globalization;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Figures;
using Salr.ML.Plots.Profiles;

namespace Salr.ML.Plots.Reports;

/// <summary>The parts of a report on a clustered table.</summary>
internal static class ClusterSections
{
    public const int MostPairs = 4;

    private static readonly string[] s_figures = ["Rows", "Share", "Support", "Stability"];

    public static string Title(SalrModel model) =>
        $"{Words.Count(model.Clusters.Count, "cluster")} in {Words.Count(RowsOf(model), "row")}";

    public static string Body(TableProfile profile, TableSource source, ExperimentSections? experiment) =>
        Heading(Title(profile.Model), source)
        + experiment?.Body()
        + Clusters(profile)
        + Html.Element("h2", "The most telling columns")
        + Html.Note("Crosses are centres. Each cluster is shaded against its own peak, so rare ones show, and ink is not size.")
        + Html.NoteIf(source.Steps.Count > 0, "Values are as they were clustered, after the transforms under Settings.")
        + Html.Figures(TellingPairs.Choose(profile, MostPairs).Select(pair => DensityPlot.Draw(profile, pair)))
        + HeatMap(profile)
        + SettingsOf(profile.Model, source);

    public static string Heading(string title, TableSource source) =>
        Html.Element("h1", title)
        + Html.NoteIf(source.Files.Count > 0, ColumnNames.List(source.Files))
        + Html.Warnings(source.Warnings);

    public static string Clusters(TableProfile profile)
    {
        SalrModel model = profile.Model;
        long total = RowsOf(model);
        List<Cell[]> rows = [[new("Cluster"), new("Name"), .. s_figures.Select(Cell.Number), new("What sets it apart")]];
        rows.AddRange(model.Clusters.Select(cluster => new Cell[]
        {
            new(Words.Count(cluster.Label), Swatch: Style.ColorOf(cluster.Label)),
            new(cluster.Name),
            Cell.Number(Words.Count(cluster.Rows)),
            Cell.Number(Words.Share(cluster.Rows, total)),
            Cell.Number(Words.Fixed(cluster.Support)),
            Cell.Number(Words.Stability(cluster.Stability)),
            new(Describe(profile, cluster)),
        }));
        if (model.SkippedRows > 0)
        {
            rows.Add([
                new("0"),
                new(""),
                Cell.Number(Words.Count(model.SkippedRows)),
                Cell.Number(Words.Share(model.SkippedRows, total)),
                new(""),
                new(""),
                new("not labelled: a value is missing or infinite")]);
        }

        return Html.Element("h2", "SALR's clusters")
            + Html.Table(rows)
            + Html.Note("Support is the share of the particles' runs that put a centre in the cluster. "
                + "Stability is how well it comes back in other samples of the rows. "
                + "An automatic name tells a cluster from its nearest relatives; high and low are against all other rows.")
            + Html.NoteIf(model.Clusters.Any(cluster => Words.IsDoubtful(cluster.Stability)), Words.DoubtNote);
    }

    public static string SettingsOf(SalrModel model, TableSource source)
    {
        SalrOptions options = model.Options;
        (string Name, string Value)[] facts =
        [
            ("Files", string.Join(", ", source.Files)),
            ($"Columns used ({model.FeatureNames.Count})", string.Join(", ", model.FeatureNames)),
            .. source.LeftColumns.GroupBy(column => column.Reason, column => column.Name)
                .Select(left => ($"Columns left ({left.Key})", string.Join(", ", left))),
            ("Transforms", string.Join("; ", source.Steps)),
            options.NumberOfClusters is { } asked
                ? ("Clusters asked for", Words.Count(asked))
                : ("Resolution", options.Resolution.ToString(CultureInfo.InvariantCulture)),
            ("Extent", options.AttractiveExtent is { } extent ? $"{Words.Brief(extent)} standard deviations" : ""),
            ("Seed", Words.Fixed(options.Seed, 0)),
        ];
        return Html.Element("h2", "Settings") + Html.Facts(facts.Where(fact => fact.Value.Length > 0)) + Settings.All(options);
    }

    private static long RowsOf(SalrModel model) => model.SkippedRows + model.Clusters.Sum(cluster => cluster.Rows);

    private static string Describe(TableProfile profile, SalrCluster cluster) =>
        Array.Find(profile.Clusters, own => own.Cluster == cluster) is not { } found ? "no rows in the data given"
        : profile.Traits(found) is [_, ..] traits ? string.Join(", ", traits)
        : profile.Clusters.Length == 1 ? "the only cluster"
        : "no one column";

    private static string HeatMap(TableProfile profile) =>
        Html.Element("h2", "Clusters by column")
        + Html.NoteIf(
            profile.FeatureNames.Count > HeatMapPlot.MostFeatures, $"The {HeatMapPlot.MostFeatures} columns that differ most.")
        + Html.NoteIf(profile.Clusters.Length > HeatMapPlot.MostClusters, $"The {HeatMapPlot.MostClusters} largest clusters.")
        + Html.Figures([HeatMapPlot.Draw(profile)]);
}
