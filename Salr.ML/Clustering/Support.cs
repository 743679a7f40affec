using Salr.ML.Search;

namespace Salr.ML.Clustering;

/// <summary>
/// A cluster's support: the share of the particles' runs, over replicates and extents, that put a centre in it. The runs
/// that count are those of the deepest search that had to tell it from other clusters.
/// </summary>
internal static class Support
{
    /// <summary>A search whose rows are nearly all one cluster's would find that cluster whatever it did.</summary>
    private const double MostOwnRows = 0.9;

    /// <param name="trials">The searches, from the first to the deepest.</param>
    /// <param name="clusterOfRow">The cluster of each row of the sample.</param>
    /// <param name="clusters">The number of clusters.</param>
    public static double[] Of(IReadOnlyList<Trial> trials, int[] clusterOfRow, int clusters)
    {
        int[] sizes = Count(clusterOfRow, clusters);
        double[] supports = [.. sizes.Select(_ => 1.0)];
        foreach ((int index, Trial trial) in trials.Index())
        {
            int[] within = Count(Array.ConvertAll(trial.Rows, row => clusterOfRow[row]), clusters);
            for (int cluster = 0; cluster < clusters; cluster++)
            {
                if (index == 0 || (2 * within[cluster] > sizes[cluster] && within[cluster] < MostOwnRows * trial.Rows.Length))
                {
                    supports[cluster] = trial.Runs.Average(run => run.Any(row => clusterOfRow[row] == cluster) ? 1 : 0);
                }
            }
        }

        return supports;
    }

    private static int[] Count(int[] labels, int clusters)
    {
        var counts = new int[clusters];
        foreach (int label in labels)
        {
            counts[label]++;
        }

        return counts;
    }
}
