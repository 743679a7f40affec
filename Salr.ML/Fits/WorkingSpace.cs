using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Salr.ML.Mixtures;
using Salr.ML.Models;
using Salr.ML.Rows;

namespace Salr.ML.Fits;

/// <summary>
/// A table's sample as the search sees it: standardised, with ties and clips spread out, and projected if wide.
/// </summary>
/// <param name="Sample">The rows, in the input's units, less any lone wild ones.</param>
/// <param name="Points">The same rows in the working space. Their mean weight is 1.</param>
/// <param name="Map">How any row gets there.</param>
internal sealed record WorkingSpace(RowSample Sample, PointSet Points, FeatureMap Map)
{
    /// <summary>The most that a row may weigh, over the lightest of the heaviest few.</summary>
    private const double HeaviestRow = 4;

    private const int MostPoints = 50;

    /// <summary>Columns that agree this closely are one measurement, and would count twice in every distance.</summary>
    private const float DuplicateCorrelation = 0.99999f;

    /// <summary>
    /// The fewest rows of the sample that can be a cluster. Fewer would make clusters of chance huddles of outliers.
    /// </summary>
    public int FewestRows => FewestOf(Sample.Count);

    /// <summary>The standard scores as they are.</summary>
    public static WorkingSpace Plain(TableSummary summary, SalrOptions options, Workers workers)
    {
        (RowSample sample, ColumnProfile[] varying, float[][] scores) = Standardize(summary);
        return Of(sample, varying, scores, options, workers);
    }

    /// <summary>
    /// The same without duplicate rows or columns, and with ties and clips spread out, so that neither makes a valley.
    /// </summary>
    public static WorkingSpace Smoothed(TableSummary summary, SalrOptions options, Workers workers)
    {
        RowSample once = RepeatedRows.Merge(
            summary.Sample, Array.FindAll(summary.Profiles, profile => !profile.IsConstant), FewestOf(summary.Sample.Count));
        (RowSample sample, ColumnProfile[] varying, float[][] scores) = Standardize(summary with { Sample = once });
        int[] distinct = DistinctColumns(scores);
        double width = AreFewPoints(sample, varying.Length) ? 0.1 : 1;
        workers.For(distinct.Length, i => Spread(sample, varying[distinct[i]], scores[distinct[i]], width, options.Seed ?? 0));
        return Of(
            sample, Array.ConvertAll(distinct, i => varying[i]), Array.ConvertAll(distinct, i => scores[i]), options, workers);
    }

    private static (RowSample Sample, ColumnProfile[] Varying, float[][] Scores) Standardize(TableSummary summary)
    {
        ColumnProfile[] varying = [.. summary.Profiles.Where(profile => !profile.IsConstant).DefaultIfEmpty(summary.Profiles[0])];
        RowSample sample = WithoutLoneWildRows(summary.Sample, varying);
        return (sample, varying, sample.Scores([.. varying.Select(profile => profile.Scale)], expected: false));
    }

    private static WorkingSpace Of(
        RowSample sample, ColumnProfile[] columns, float[][] scores, SalrOptions options, Workers workers)
    {
        float[] weights = Weights(sample);
        var points = new PointSet(scores, weights, sample.Count);
        float[][]? directions = Reduction.Directions(points, options, FewestOf(sample.Count), workers);
        var map = new FeatureMap(Array.ConvertAll(columns, column => column.Scale), directions);
        return new WorkingSpace(
            sample,
            directions is null
                ? points
                : new PointSet(workers.Map(directions.Length, i => points.Along(directions[i])), weights, sample.Count),
            map);
    }

    /// <summary>
    /// Drops each component that would label none of its own rows, once they are mapped as any new row is, with no spreading.
    /// So no leaf of a model is empty. True if any was dropped.
    /// </summary>
    public bool DropIdleComponents(Mixture mixture, int[]? groups = null)
    {
        ComponentBank.Probe probe = new ComponentBank(mixture.Components, mixture.Tails, groups).CreateProbe();
        int LabelOf(int row)
        {
            probe.MoveTo(Map.Map(Sample.Rows[row].AsEnumerable()));
            return probe.Best;
        }

        int[][] members = mixture.Members();
        int[] kept = [.. Enumerable.Range(0, mixture.Count)
            .Where(component => Array.Exists(members[component], row => LabelOf(row) == component))
            .DefaultIfEmpty(0)];
        if (kept.Length < mixture.Count)
        {
            mixture.Reset(Array.ConvertAll(kept, i => mixture.Origins[i]), Array.ConvertAll(kept, i => mixture.Moments[i]));
        }

        return kept.Length < members.Length;
    }

    private static int FewestOf(int rows) => Math.Clamp(rows / 50, 3, 12);

    /// <summary>
    /// The weights at a mean of 1. The very heaviest are capped: one row that outweighed all the others would leave the
    /// evidence of a single row, and no cluster could be told from another.
    /// </summary>
    private static float[] Weights(RowSample sample)
    {
        int rank = Math.Max(1, sample.Count - FewestOf(sample.Count));
        double cap = HeaviestRow * ArrayStatistics.OrderStatisticInplace([.. sample.Weights], rank);
        double[] capped = Array.ConvertAll(sample.Weights, weight => Math.Min(weight, cap));
        double mean = TensorPrimitives.Average<double>(capped);
        var weights = new float[Lanes.Pad(sample.Count)];
        for (int row = 0; row < capped.Length; row++)
        {
            weights[row] = Math.Max(1e-12f, (float)(capped[row] / mean));
        }

        return weights;
    }

    /// <summary>
    /// Whether the rows are copies of so few points that they are no lattice of rounded values, but just those points.
    /// </summary>
    private static bool AreFewPoints(RowSample sample, int dimensions)
    {
        var points = new List<double[]>();
        foreach (double[] row in sample.Rows.TakeWhile(_ => points.Count <= Math.Min(dimensions + 1, MostPoints)))
        {
            if (!points.Exists(point => point.AsSpan().SequenceEqual(row)))
            {
                points.Add(row);
            }
        }

        return points.Count <= Math.Min(dimensions + 1, MostPoints);
    }

    /// <summary>Leaves out the wild rows of each column that has too few of them to be a cluster.</summary>
    private static RowSample WithoutLoneWildRows(RowSample sample, ColumnProfile[] profiles)
    {
        var wild = new List<int>?[profiles.Length];
        for (int row = 0; row < sample.Count; row++)
        {
            for (int column = 0; column < profiles.Length; column++)
            {
                if (profiles[column].IsWild(sample.Rows[row][profiles[column].Scale.Column]))
                {
                    (wild[column] ??= []).Add(row);
                }
            }
        }

        HashSet<int> lone = [.. wild.OfType<List<int>>()
            .Where(rows => rows.Count < FewestOf(sample.Count))
            .SelectMany(rows => rows)];

        // In a very wide table most rows are wild in some column, and cannot all be spared.
        return lone.Count == 0 || lone.Count > Math.Max(2, sample.Count / 20)
            ? sample
            : sample.Subset([.. Enumerable.Range(0, sample.Count).Where(row => !lone.Contains(row))]);
    }

    /// <summary>The first of each set of duplicate columns. A cheap look at the first rows spares most comparisons.</summary>
    private static int[] DistinctColumns(float[][] scores)
    {
        float[] marks = Array.ConvertAll(
            scores,
            column => TensorPrimitives.SumOfMagnitudes<float>(column.AsSpan(0, Math.Min(32, column.Length))));
        var distinct = new List<int>();
        for (int column = 0; column < scores.Length; column++)
        {
            bool Repeats(int other) => Math.Abs(marks[other] - marks[column]) <= 0.002f * marks[column]
                && Math.Abs(TensorPrimitives.CosineSimilarity<float>(scores[other], scores[column])) > DuplicateCorrelation;

            if (!distinct.Exists(Repeats))
            {
                distinct.Add(column);
            }
        }

        return [.. distinct];
    }

    /// <summary>
    /// Gives each tied value a random place within its step, and each clipped one a random depth beyond the clip. Left
    /// as they are, both would be thin, dense sheets with valleys between them.
    /// </summary>
    private static void Spread(RowSample sample, ColumnProfile profile, float[] scores, double width, int randomSeed)
    {
        ColumnScale scale = profile.Scale;
        var random = new SeededRandom(randomSeed, -2 - scale.Column);
        bool isClipped = scale.FloorDepth > 0 || scale.CeilingDepth > 0;
        for (int row = 0; row < sample.Count && (profile.HasTies || isClipped); row++)
        {
            double value = sample.Rows[row][scale.Column];
            double within = profile.HasTies ? (random.NextDouble() - random.NextDouble()) * profile.StepAt(value) : 0;
            double overshoot = scale.Overshoot(value);
            double beyond = overshoot == 0 ? 0 : overshoot * Math.Abs(random.NextGaussian()) * Math.Sqrt(Math.PI / 2);
            scores[row] += (float)((width * Math.Clamp(within, -8, 8)) + double.Lerp(overshoot, beyond, width));
        }
    }
}
