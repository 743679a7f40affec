using System.Numerics;
using Salr.ML.Samples;
using Salr.ML.Scoring;

namespace Salr.ML.Tests.Clustering;

/// <summary>What the tests of fits share.</summary>
internal static class Fitting
{
    /// <summary>Three round clusters, far apart, of 50%, 30% and 20% of the rows.</summary>
    public static GeneratedTable ThreeBlobs { get; } = Populations.Blobs([[0, 0, 0], [12, 0, 0], [0, 12, 12]], [0.5, 0.3, 0.2]);

    public static int[] Labels<T>(this SalrModel model, IEnumerable<T[]> rows)
        where T : INumberBase<T> => [.. rows.Select(row => (int)model.Predict(row).PredictedLabel)];

    public static Agreement Score(this SalrModel model, (float[][] Rows, int[] Classes) table) =>
        new(table.Classes, model.Labels(table.Rows));

    public static double Distance(IEnumerable<double> center, IEnumerable<float> truth) =>
        Math.Sqrt(center.Zip(truth, (found, real) => (found - real) * (found - real)).Sum());

    /// <summary>The whole of a model but the number of threads that it was fitted with.</summary>
    public static string Fingerprint(this SalrModel model)
    {
        string text = model.ToText().Split('\n')[2];
        return System.Text.RegularExpressions.Regex.Replace(text, "\"NumberOfThreads\":\\w+", "");
    }

    public static GeneratedTable Independent(int columns, Func<SeededRandom, double> draw) => new(columns, (random, values) =>
    {
        for (int column = 0; column < columns; column++)
        {
            values[column] = (float)draw(random);
        }

        return 1;
    });
}
