using System.Globalization;

namespace Salr.ML.IO.Workflows.Batches;

/// <summary>Notices clusters that follow files, as they do when a batch effect makes populations come out twice.</summary>
/// <remarks>
/// A treatment adds a population to one file or takes one away. It seldom gives each of two files large clusters that the other
/// lacks, so only that is taken for a sign.
/// </remarks>
internal static class BatchSigns
{
    /// <summary>A file lacks a cluster if its share there is under this part of the other file's.</summary>
    private const double Lacking = 0.1;

    /// <summary>The share of each file's rows that must lie in clusters that the other lacks.</summary>
    private const double LeastOwnShare = 0.15;

    /// <summary>A smaller file lacks clusters by chance.</summary>
    private const int FewestRows = 100;

    /// <summary>Every file is compared with this many, spread through the list. A batch effect shows in most pairs.</summary>
    private const int MostCompared = 100;

    /// <summary>A warning, if there is a sign.</summary>
    /// <param name="counts">For each file, its rows with each label, from 0.</param>
    /// <param name="files">The files' names.</param>
    public static string? Find(long[][] counts, string[] files)
    {
        (string Name, double[] Shares)[] all = [.. files.Zip(counts, (name, own) => (name, Own: own[1..], Rows: own[1..].Sum()))
            .Where(file => file.Rows >= FewestRows)
            .Select(file => (file.name, Array.ConvertAll(file.Own, count => (double)count / file.Rows)))];
        (string First, string Second, double Own) worst = all
            .Where((_, index) => index % (1 + (all.Length / MostCompared)) == 0)
            .SelectMany(_ => all, (first, second) => (
                first.Name,
                second.Name,
                Own: Math.Min(OwnShare(first.Shares, second.Shares), OwnShare(second.Shares, first.Shares))))
            .DefaultIfEmpty()
            .MaxBy(pair => pair.Own);
        return worst.Own < LeastOwnShare ? null : string.Create(
            CultureInfo.InvariantCulture,
            $"Clusters follow the files, so a batch effect is likely: {worst.First} and {worst.Second} each have at least "
            + $"{Math.Floor(100 * worst.Own)}% of their rows in clusters that the other lacks. If they should hold the same "
            + $"populations, add --batch COLUMN, or --batch file.");
    }

    private static double OwnShare(double[] shares, double[] others) =>
        shares.Where((share, cluster) => others[cluster] < Lacking * share).Sum();
}
