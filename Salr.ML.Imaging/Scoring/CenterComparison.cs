namespace Salr.ML.Imaging;

/// <summary>Found centres beside true ones, from which the SALR paper's two scores are read. Immutable.</summary>
public sealed class CenterComparison
{
    /// <summary>For each true centre, the distance of the nearest found one that went to it.</summary>
    private readonly double[] _misses;

    /// <summary>For each clump, the found count minus the true count.</summary>
    private readonly int[] _surpluses;

    private CenterComparison(double[] misses, int[] surpluses)
    {
        _misses = misses;
        _surpluses = surpluses;
        FoundCount = misses.Length + surpluses.Sum();
    }

    /// <summary>The number of clumps.</summary>
    public int ClumpCount => _surpluses.Length;

    /// <summary>The number of found centres.</summary>
    public int FoundCount { get; }

    /// <summary>The number of true centres.</summary>
    public int TrueCount => _misses.Length;

    /// <summary>Pools the clumps of several images.</summary>
    /// <param name="comparisons">One comparison for each image.</param>
    public static CenterComparison Combine(IEnumerable<CenterComparison> comparisons)
    {
        ArgumentNullException.ThrowIfNull(comparisons);
        CenterComparison[] all = [.. comparisons];
        return new CenterComparison([.. all.SelectMany(one => one._misses)], [.. all.SelectMany(one => one._surpluses)]);
    }

    /// <summary>
    /// The F1 score at a distance. Each found centre goes to the nearest true centre of its clump, and a true centre is hit
    /// when one that went to it lies strictly nearer than the distance. With no centres of either kind the score is 1.
    /// </summary>
    /// <param name="distance">The paper's δr, in pixels.</param>
    public double F1(double distance)
    {
        Guard.Positive(distance, nameof(distance));
        return FoundCount + TrueCount == 0 ? 1 : 2.0 * _misses.Count(miss => miss < distance) / (FoundCount + TrueCount);
    }

    /// <summary>The paper's FD: the share of clumps whose count is off by exactly so many. NaN with no clumps.</summary>
    /// <param name="surplus">The found count minus the true count; 0 for the share of clumps counted right.</param>
    public double FractionalDistribution(int surplus) => (double)_surpluses.Count(one => one == surplus) / ClumpCount;

    internal static CenterComparison Of(int clumps, ILookup<int, NucleusCenter> found, ILookup<int, NucleusCenter> truth)
    {
        var misses = new List<double>();
        var surpluses = new int[clumps];
        for (int clump = 0; clump < clumps; clump++)
        {
            surpluses[clump] = found[clump].Count() - truth[clump].Count();
            misses.AddRange(Misses(found[clump], [.. truth[clump]]));
        }

        return new CenterComparison([.. misses], surpluses);
    }

    private static double[] Misses(IEnumerable<NucleusCenter> found, NucleusCenter[] truth)
    {
        var misses = new double[truth.Length];
        Array.Fill(misses, double.PositiveInfinity);
        foreach (NucleusCenter center in truth.Length > 0 ? found : [])
        {
            int nearest = Enumerable.Range(0, truth.Length).MinBy(i => Distance(center, truth[i]));
            misses[nearest] = Math.Min(misses[nearest], Distance(center, truth[nearest]));
        }

        return misses;
    }

    private static double Distance(NucleusCenter a, NucleusCenter b) =>
        Math.Sqrt(((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y)) + ((a.Z - b.Z) * (a.Z - b.Z)));
}
