namespace Salr.ML.Scoring;

/// <summary>How well clusters agree with known classes. Rows whose class is 0 are unlabelled, and are not scored.</summary>
internal sealed class Agreement
{
    private readonly long[][] _counts;
    private readonly long[] _classSizes;
    private readonly long[] _clusterSizes;

    public Agreement(IReadOnlyList<int> classes, IReadOnlyList<int> clusters)
    {
        Classes = [.. classes.Where(label => label != 0).Distinct().Order()];
        Dictionary<int, int> rowOf = Classes.Index().ToDictionary(item => item.Item, item => item.Index);
        int columns = clusters.Max() + 1;
        _counts = Array.ConvertAll(Classes, _ => new long[columns]);
        for (int row = 0; row < classes.Count; row++)
        {
            if (classes[row] != 0)
            {
                _counts[rowOf[classes[row]]][clusters[row]]++;
            }
        }

        _classSizes = Array.ConvertAll(_counts, counts => counts.Sum());
        _clusterSizes = [.. Enumerable.Range(0, columns).Select(cluster => _counts.Sum(counts => counts[cluster]))];
    }

    /// <summary>The classes that occur, in rising order.</summary>
    public int[] Classes { get; }

    /// <summary>Hubert and Arabie's adjusted Rand index.</summary>
    public double AdjustedRand
    {
        get
        {
            double together = _counts.Sum(counts => counts.Sum(Pairs));
            double inClasses = _classSizes.Sum(Pairs);
            double inClusters = _clusterSizes.Sum(Pairs);
            double expected = inClasses * inClusters / Math.Max(1, Pairs(_classSizes.Sum()));
            double most = (inClasses + inClusters) / 2;
            return most == expected ? 1 : (together - expected) / (most - expected);
        }
    }

    /// <summary>FlowCAP's F-measure: each class's best F1 against any cluster, weighted by the class's size.</summary>
    public double FMeasure => F1Table().Select((scores, row) => scores.Max() * _classSizes[row]).Sum() / _classSizes.Sum();

    /// <summary>The mean of <see cref="F1OfClasses"/>, in which a rare class counts as much as a large one.</summary>
    public double ClassF1 => F1OfClasses().Average();

    /// <summary>Each class's F1, when classes and clusters are matched one to one for the highest total.</summary>
    public double[] F1OfClasses()
    {
        double[][] table = F1Table();
        int[] matches = Assignment.Best(table);
        return [.. matches.Select((cluster, row) => cluster < 0 ? 0 : table[row][cluster])];
    }

    private static double Pairs(long count) => count * (count - 1.0) / 2;

    private double[][] F1Table() => [.. _counts.Select((counts, row) =>
        counts.Select((count, cluster) => 2.0 * count / (_classSizes[row] + _clusterSizes[cluster])).ToArray())];
}
