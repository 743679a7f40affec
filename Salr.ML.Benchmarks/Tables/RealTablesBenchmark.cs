using Salr.ML.Scoring;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>The defaults on every real table, beside KMeans told the true k.</summary>
internal sealed class RealTablesBenchmark : IBenchmark
{
    private static readonly int[] Seeds = [1, 2, 3];

    public string Name => "tables";

    public string Summary => "Scores of the defaults on the real tables, beside KMeans, and their agreement between seeds.";

    public void Run(string[] arguments)
    {
        foreach (string folder in new[] { "cytometry", "benchmarks" })
        {
            Measure.Header(folder, "classes", "clusters", "SALR", "KMeans, true k", "two seeds", "reordered");
            var rows = new List<double[][]>();
            foreach (LabelledTable table in LabelledTable.Folder(folder))
            {
                double[][] cells = Score(table, out int[] counts);
                Measure.Row(
                    [table.Name, $"{table.ClassCount}", string.Join(", ", counts), .. cells.Select(cell => Format(cell, "F2"))]);
                if (table.Name != "birch1")
                {
                    rows.Add(cells);
                }
            }

            IEnumerable<double[]> means = rows[0].Select((_, cell) => Mean(rows.Select(row => row[cell])));
            Measure.Row(
                [folder == "benchmarks" ? "mean, without birch1" : "mean", "", "", .. means.Select(cell => Format(cell, "F3"))]);
        }
    }

    private static double[][] Score(LabelledTable table, out int[] counts)
    {
        SalrTransformer[] fits = [.. Seeds.Select(seed => table.Fit(new SalrOptions(), seed))];
        int[][] labels = [.. fits.Select(fitted => LabelledTable.Labels(fitted.Transform(table.View)))];
        counts = [.. fits.Select(fitted => fitted.Model.Clusters.Count)];
        LabelledTable standard = table.Standardized();
        int[] reordered = LabelsWhenReordered(table);
        return
        [
            Mean(labels.Select(own => Scores(new Agreement(table.Classes, own)))),
            Mean(Seeds.Select(seed => Scores(standard.Score(LabelledTable.KMeans(table.ClassCount, seed).Fit(standard.View))))),
            [labels.Select((own, i) => new Agreement(own, labels[(i + 1) % labels.Length]).AdjustedRand).Average()],
            [labels.Average(own => new Agreement(own, reordered).AdjustedRand)],
        ];
    }

    /// <summary>The labels from a fit with the rows and columns reversed, and each column in other units.</summary>
    private static int[] LabelsWhenReordered(LabelledTable table)
    {
        float[][] rows = [.. table.Rows.Reverse()
            .Select(row => row.Reverse().Select((value, column) => value * MathF.Pow(10, (column % 5) - 2)).ToArray())];
        var changed = new LabelledTable(table.Name, rows, table.Classes);
        return [.. LabelledTable.Labels(changed.Fit(new SalrOptions(), Seeds[0]).Transform(changed.View)).Reverse()];
    }

    private static double[] Scores(Agreement agreement) => [agreement.AdjustedRand, agreement.FMeasure, agreement.ClassF1];

    private static double[] Mean(IEnumerable<double[]> runs)
    {
        double[][] all = [.. runs];
        return [.. all[0].Select((_, index) => all.Average(run => run[index]))];
    }

    private static string Format(double[] scores, string format) =>
        string.Join(" / ", scores.Select(score => score.ToString(format, System.Globalization.CultureInfo.InvariantCulture)));
}
