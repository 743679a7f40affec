using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// A node's support: the share of the runs that found it, in the search that found it most often. A search that looked at
/// another scale, or among other rows, is no evidence against it.
/// </summary>
internal static class Support
{
    /// <param name="trials">The particles' searches. A run finds each node in which it puts a centre.</param>
    /// <param name="leafOfRow">The leaf of each row of the sample.</param>
    /// <param name="leaves">The node's leaves.</param>
    /// <param name="matches">
    /// The node's best Jaccard index in each subsample's tree. Those trees and the fit's own are the runs of one more search.
    /// </param>
    public static double Of(IReadOnlyList<Trial> trials, int[] leafOfRow, int[] leaves, double[] matches)
    {
        double support = (1.0 + matches.Count(jaccard => jaccard > 0.5)) / (1 + matches.Length);
        foreach (Trial trial in trials)
        {
            int finds = trial.Runs.Count(centers => Array.Exists(centers, row => leaves.Contains(leafOfRow[row])));
            support = Math.Max(support, (double)finds / trial.Runs.Length);
        }

        return support;
    }
}
