using Salr.ML.Mixtures;

namespace Salr.ML.Samples;

/// <summary>The generated tables of the demo, the tests and the benchmarks.</summary>
internal static class Populations
{
    /// <summary>The unit directions of the three arms of <see cref="RareArms()"/>.</summary>
    public static float[][] ArmDirections { get; } =
    [
        Projection.Normalized([1, .2f, .9f, 0, .1f]),
        Projection.Normalized([.1f, 0, .1f, 1, .3f]),
        Projection.Normalized([.6f, 1, 0, .1f, .8f]),
    ];

    /// <summary>The centre of the small cluster of <see cref="RareArms()"/>.</summary>
    public static float[] SmallCluster { get; } = [-1, 5, 0, 0, -4];

    /// <summary>The centres of <see cref="SevenBalls"/>, whose radius is 1: one in the middle, and six 1.5 from it.</summary>
    public static float[][] BallCenters { get; } =
        [[0, 0, 0], [1.5f, 0, 0], [-1.5f, 0, 0], [0, 1.5f, 0], [0, -1.5f, 0], [0, 0, 1.5f], [0, 0, -1.5f]];

    /// <summary>
    /// A stand-in for the paper's 5-D table: a normal core (class 1), arms of 2.5%, 2% and 1.5% that have no density peak
    /// (classes 2 to 4), and a small cluster of 0.2% (class 5).
    /// </summary>
    public static GeneratedTable RareArms() => RareArms(ArmDirections, [0.025, 0.02, 0.015]);

    /// <summary>
    /// As <see cref="RareArms()"/>, with arms of 1.5% to 2.5% in random directions, at least 50 degrees from all else.
    /// </summary>
    public static GeneratedTable RareArms(int arms, int seed)
    {
        var random = new SeededRandom(seed, stream: -1);
        List<float[]> taken = [Projection.Normalized([.. SmallCluster])];
        while (taken.Count <= arms)
        {
            float[] direction = Projection.Normalized(Normal(5, random));
            if (Projection.Onto([.. taken], direction).Max() < 0.64)
            {
                taken.Add(direction);
            }
        }

        return RareArms([.. taken.Skip(1)], [.. taken.Skip(1).Select(_ => 0.015 + (0.01 * random.NextDouble()))]);
    }

    /// <summary>Seven overlapping balls of even density, like the paper's 3-D example.</summary>
    public static GeneratedTable SevenBalls() => new(3, (random, values) =>
    {
        int ball = random.Next(BallCenters.Length);
        float[] direction = Projection.Normalized(Normal(3, random));
        double radius = Math.Cbrt(random.NextDouble());
        for (int axis = 0; axis < 3; axis++)
        {
            values[axis] = (float)(BallCenters[ball][axis] + (radius * direction[axis]));
        }

        return ball + 1;
    });

    /// <summary>Round normal clusters of deviation 1 at the given centres, with the given shares of the rows.</summary>
    public static GeneratedTable Blobs(float[][] centers, double[] shares) => new(centers[0].Length, (random, values) =>
    {
        int blob = Math.Min(Pick(shares, random), centers.Length - 1);
        Scatter(centers[blob], 1, 1, random, values);
        return blob + 1;
    });

    /// <summary>Equal round clusters whose centres are drawn from a normal of the given spread.</summary>
    public static GeneratedTable Blobs(int blobs, int columns, float spread, int seed)
    {
        var random = new SeededRandom(seed, stream: -1);
        float[][] centers = [.. Enumerable.Range(0, blobs)
            .Select(_ => Array.ConvertAll(Normal(columns, random), value => value * spread))];
        return Blobs(centers, [.. centers.Select(_ => 1.0 / blobs)]);
    }

    /// <summary>One normal cluster, <paramref name="stretch"/> times as long along a diagonal as it is wide.</summary>
    public static GeneratedTable OneGaussian(int columns, double stretch)
    {
        float[] diagonal = Projection.Normalized([.. Enumerable.Repeat(1f, columns)]);
        return new GeneratedTable(columns, (random, values) =>
        {
            Scatter(diagonal, Math.Sqrt((stretch * stretch) - 1) * random.NextGaussian(), 1, random, values);
            return 1;
        });
    }

    /// <summary>
    /// Three large clusters in 12 columns, and a fourth of the given share, 8 deviations from the nearest of them.
    /// </summary>
    public static GeneratedTable RarePopulation(double share, int seed)
    {
        var random = new SeededRandom(seed, stream: -1);
        float[][] axes = Projection.Orthonormal(Enumerable.Range(0, 20).Select(_ => Normal(12, random)), 3);
        float[][] centers = [new float[12], .. axes.Select(axis => Array.ConvertAll(axis, value => 8 * value))];
        return Blobs(centers, [0.5 - share, 0.3, 0.2, share]);
    }

    private static GeneratedTable RareArms(float[][] directions, double[] armShares)
    {
        double[] shares = [.. armShares, 0.002];
        return new GeneratedTable(5, (random, values) =>
        {
            int part = Pick(shares, random);
            if (part < directions.Length)
            {
                // An exponential of mean 8, cut off at 11.
                double distance = -8 * Math.Log(1 - (random.NextDouble() * (1 - Math.Exp(-11.0 / 8))));
                Scatter(directions[part], distance, 0.5, random, values);
                return part + 2;
            }

            bool isSmall = part == directions.Length;
            Scatter(SmallCluster, isSmall ? 1 : 0, isSmall ? 0.4 : 1, random, values);
            return isSmall ? part + 2 : 1;
        });
    }

    /// <summary>An index drawn by its share, or the count of the shares for whatever they leave over.</summary>
    public static int Pick(double[] shares, SeededRandom random)
    {
        double left = random.NextDouble();
        int index = 0;
        while (index < shares.Length && (left -= shares[index]) >= 0)
        {
            index++;
        }

        return index;
    }

    private static void Scatter(float[] direction, double distance, double deviation, SeededRandom random, float[] values)
    {
        for (int axis = 0; axis < direction.Length; axis++)
        {
            values[axis] = (float)((distance * direction[axis]) + (deviation * random.NextGaussian()));
        }
    }

    private static float[] Normal(int dimensions, SeededRandom random) =>
        [.. Enumerable.Range(0, dimensions).Select(_ => (float)random.NextGaussian())];
}
