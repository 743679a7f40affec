using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Figures;
using Salr.ML.Plots.Profiles;

namespace Salr.ML.Plots.Reports;

/// <summary>A comparison with KMeans, for a page and for a terminal.</summary>
internal static class ComparisonSections
{
    public const string Title = "SALR beside KMeans";

    public static string Body(KMeansComparison comparison)
    {
        ComparedRun shown = comparison.FindKMeans(null);
        FeaturePair[] pairs = TellingPairs.Choose(comparison.Profile, ClusterSections.MostPairs);
        return ClusterSections.Heading(Title, comparison.Source)
            + Html.Element("h2", comparison.Classes.Count > 0 ? "Times and scores" : "Times")
            + Scores(comparison)
            + Html.Note("SALR chose its own k. KMeans is ML.NET's own, on standardised columns held in memory. "
                + "Times are of one fit each, and each method's first includes compiling it.")
            + Html.NoteIf(
                comparison.Classes.Count > 0,
                "Classes are matched to clusters one to one, and the mean F1 counts a rare class as much as a common one.")
            + Html.Element("h2", "Centres")
            + Html.Note("Rows are coloured by SALR's clusters, each shaded against its own peak.")
            + Html.Figures(pairs.Select(pair => DensityPlot.Draw(comparison.Profile, pair, shown)))
            + ClusterSections.Clusters(comparison.Profile)
            + ClusterSections.SettingsOf(comparison.Model, comparison.Source);
    }

    public static string Scores(KMeansComparison comparison) => string.Concat(Tables(comparison).Select(Html.Table));

    public static string PlainText(KMeansComparison comparison) =>
        string.Join(Environment.NewLine, Tables(comparison).Select(PlainTable.Align));

    private static Cell[][][] Tables(KMeansComparison comparison)
    {
        ComparedRun[] runs = [comparison.Salr, .. comparison.KMeans];
        Cell[][] columns =
        [
            [new("Method"), .. runs.Select(run => new Cell(run.Method))],
            [Cell.Number("k"), .. runs.Select(run => Cell.Number(Words.Count(run.Centers.Count)))],
            [Cell.Number("Seconds"), .. runs.Select(run => Cell.Number(Words.Fixed(run.FitTime.TotalSeconds)))],
        ];
        if (comparison.Classes.Count == 0)
        {
            return [PlainTable.Transpose(columns)];
        }

        Cell[] rand = [Cell.Number("Adjusted Rand"), .. Ranked(runs, run => run.AdjustedRand)];
        Cell[] meanF1 = [Cell.Number("Mean F1"), .. Ranked(runs, run => run.MeanF1)];
        return [PlainTable.Transpose([.. columns, rand, meanF1]), ByClass(comparison.Classes, runs)];
    }

    private static Cell[][] ByClass(IReadOnlyList<TrueClass> classes, ComparedRun[] runs) =>
    [
        [
            new("F1 of class"),
            Cell.Number("Rows"),
            Cell.Number(runs[0].Method),
            .. runs.Skip(1).Select(run => Cell.Number($"k = {run.Centers.Count}")),
        ],
        .. classes.Select((known, index) =>
            (Cell[])[new(known.Name), Cell.Number(Words.Count(known.Rows)), .. Ranked(runs, run => run.F1OfClasses[index])]),
    ];

    /// <summary>Scores, with the best marked. Those that read the same are marked alike.</summary>
    private static IEnumerable<Cell> Ranked(ComparedRun[] runs, Func<ComparedRun, double?> score)
    {
        string best = Words.Fixed(runs.Max(score));
        return runs.Select(run => Words.Fixed(score(run))).Select(text => Cell.Number(text) with { IsBest = text == best });
    }
}
