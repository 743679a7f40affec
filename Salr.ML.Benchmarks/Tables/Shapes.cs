using Salr.ML.Mixtures;
using Salr.ML.Samples;

namespace Salr.ML.Benchmarks.Tables;

/// <summary>How a row of an arm is placed.</summary>
/// <param name="Along">From a uniform number, the share of the arm's length at which the row lies.</param>
/// <param name="Width">From that share, the row's deviation about the axis.</param>
/// <param name="Bend">How far the tip lies off the axis, as a share of the length.</param>
internal sealed record ArmShape(Func<double, double> Along, Func<double, double> Width, double Bend = 0)
{
    public static ArmShape Even { get; } = new(share => share, _ => 0.5);

    public static ArmShape Tapering { get; } = new(share => 1 - Math.Sqrt(1 - (0.9 * share)), _ => 0.5);

    public static ArmShape Fanning { get; } = new(share => share, along => 0.4 + (0.6 * along));

    public static ArmShape Bent { get; } = new(share => share, _ => 0.5, 0.5);

    /// <summary>That of the rare-arms table: an exponential of mean 8, cut off at the arm's end.</summary>
    public static ArmShape Thinning(double length) =>
        new(share => -8 / length * Math.Log(1 - (share * (1 - Math.Exp(-length / 8)))), _ => 0.5);
}

/// <summary>Generated tables with arms of many shapes, and single populations that are not normal.</summary>
internal static class Shapes
{
    /// <summary>Tables whose arms barely leave the core, each made from a seed, and the rows to take of it.</summary>
    public static (string Name, Func<int, GeneratedTable> Population, int Rows)[] HardArms { get; } =
    [
        ("3 arms that end 6 out, 5 columns", _ => ShortArms(), 100_000),
        ("5 arms that end 8 out, 12 columns", FiveArms, 100_000),
        ("3 even arms that end 6 out, 8 columns", seed => Arms(8, [0.03, 0.02, 0.01], 6, ArmShape.Even, seed), 60_000),
        ("3 tapering arms, 4 columns", seed => Arms(4, [0.04, 0.02, 0.02], 8, ArmShape.Tapering, seed), 60_000),
        ("3 fanning arms, 6 columns", seed => Arms(6, [0.04, 0.02, 0.01], 8, ArmShape.Fanning, seed), 30_000),
        ("2 bent arms, 3 columns", seed => Arms(3, [0.04, 0.02], 7, ArmShape.Bent, seed), 30_000),
    ];

    /// <summary>The rare-arms table's core and arms, with the arms cut off 6 deviations out.</summary>
    public static GeneratedTable ShortArms() =>
        Arms(Populations.ArmDirections, Populations.ArmDirections, [0.025, 0.02, 0.015], 6, ArmShape.Thinning(6));

    /// <summary>Five arms of length 8 in 12 columns, at shares from 5% down to 0.5%.</summary>
    public static GeneratedTable FiveArms(int seed) => Arms(12, [0.05, 0.03, 0.02, 0.01, 0.005], 8, ArmShape.Thinning(8), seed);

    /// <summary>A normal core with arms in random directions, at least 50 degrees apart.</summary>
    public static GeneratedTable Arms(int columns, double[] shares, double length, ArmShape shape, int seed)
    {
        var random = new SeededRandom(seed, stream: -1);
        float[] Direction() => Projection.Normalized([.. Enumerable.Range(0, columns).Select(_ => (float)random.NextGaussian())]);

        List<float[]> axes = [Direction()];
        while (axes.Count < shares.Length)
        {
            float[] next = Direction();
            if (Projection.Onto([.. axes], next).Max() < 0.64)
            {
                axes.Add(next);
            }
        }

        float[][] sides = [.. axes.Select(axis => Projection.Orthonormal([axis, Direction()], 2, leastNew: 0)[1])];
        return Arms([.. axes], sides, shares, length, shape);
    }

    /// <summary>One population with Student's t tails, in every direction alike.</summary>
    public static GeneratedTable Student(int columns, int freedom) => new(columns, (random, values) =>
    {
        double scale = Math.Sqrt(freedom / Enumerable.Range(0, freedom).Sum(_ => Math.Pow(random.NextGaussian(), 2)));
        for (int column = 0; column < columns; column++)
        {
            values[column] = (float)(scale * random.NextGaussian());
        }

        return 1;
    });

    /// <summary>One population whose columns are log-normal, each by itself.</summary>
    public static GeneratedTable Skewed(int columns, double deviation) => new(columns, (random, values) =>
    {
        for (int column = 0; column < columns; column++)
        {
            values[column] = (float)Math.Exp(deviation * random.NextGaussian());
        }

        return 1;
    });

    private static GeneratedTable Arms(float[][] axes, float[][] sides, double[] shares, double length, ArmShape shape) =>
        new(axes[0].Length, (random, values) =>
        {
            int arm = Populations.Pick(shares, random);
            bool isCore = arm == shares.Length;
            double along = shape.Along(random.NextDouble());
            for (int column = 0; column < values.Length; column++)
            {
                double place = isCore ? 0 : length * along * (axes[arm][column] + (shape.Bend * along * sides[arm][column]));
                values[column] = (float)(place + ((isCore ? 1 : shape.Width(along)) * random.NextGaussian()));
            }

            return isCore ? 1 : arm + 2;
        });
}
