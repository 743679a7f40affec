using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>
/// A node's support: the share of the particles' runs that put a centre in it. The runs that count are those of every search
/// that could have found it: one that held most of its rows, or that did find it.
/// </summary>
internal static class Support
{
    /// <param name="trials">The searches.</param>
    /// <param name="members">The rows of each leaf.</param>
    /// <param name="nodes">The leaves of each node.</param>
    public static double[] Of(IReadOnlyList<Trial> trials, int[][] members, int[][] nodes)
    {
        int[] leafOfRow = PointSet.Labels(members, members.Sum(rows => rows.Length));
        int[] Count(int[] rows)
        {
            var counts = new int[members.Length];
            foreach (int row in rows)
            {
                counts[leafOfRow[row]]++;
            }

            return counts;
        }

        (int[] Held, int[][] Runs)[] searches = [.. trials.Select(trial => (Count(trial.Rows), Array.ConvertAll(trial.Runs, Count)))];
        return Array.ConvertAll(nodes, leaves =>
        {
            int rows = leaves.Sum(leaf => members[leaf].Length);
            int runs = 0;
            int finds = 0;
            foreach ((int[] held, int[][] centers) in searches)
            {
                int found = centers.Count(run => Array.Exists(leaves, leaf => run[leaf] > 0));
                finds += found;
                runs += found > 0 || 2 * leaves.Sum(leaf => held[leaf]) > rows ? centers.Length : 0;
            }

            return runs == 0 ? 1 : (double)finds / runs;
        });
    }
}
