using System.Runtime.InteropServices;

namespace Salr.ML.Rows;

/// <summary>
/// Copies of a row, as from a file that is given twice, are one row of more weight. Counted apart they would seem to be more
/// evidence, and chance huddles would pass for clusters.
/// </summary>
internal static class RepeatedRows
{
    /// <summary>
    /// Equal rows are copies, and not rounded alike by chance, if one column alone tells this share of the rest apart.
    /// </summary>
    private const double ToldApart = 0.8;

    /// <summary>The sample with each set of copies as one row. A set big enough to be a cluster is left as it is.</summary>
    public static RowSample Merge(RowSample sample, ColumnProfile[] varying, int fewestRows)
    {
        if (varying.Length < 2)
        {
            return sample;
        }

        int[][] sets = [.. Enumerable.Range(0, sample.Count)
            .GroupBy(row => sample.Rows[row], new SameValues())
            .Select(set => set.ToArray())];
        bool TellsApart(ColumnProfile column) =>
            sets.DistinctBy(set => sample.Rows[set[0]][column.Scale.Column]).Count() >= ToldApart * sets.Length;

        if (sets.Length == sample.Count || !Array.Exists(varying, TellsApart))
        {
            return sample;
        }

        int[][] merged = [.. sets.SelectMany(set => set.Length < fewestRows ? [set] : set.Chunk(1))];
        return new RowSample(
            Array.ConvertAll(merged, set => sample.Rows[set[0]]),
            Array.ConvertAll(merged, set => set.Sum(row => sample.Weights[row])));
    }

    private sealed class SameValues : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? first, double[]? second) => first.AsSpan().SequenceEqual(second);

        public int GetHashCode(double[] row)
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(row.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
