using Salr.ML.Fits.Rounds;
using Salr.ML.Rows;

namespace Salr.ML;

/// <summary>
/// What one round of a <see cref="SalrStagedFit"/> needs of some rows. Its size does not grow with theirs. It is immutable.
/// </summary>
public sealed class SalrSummary
{
    internal SalrSummary(Contents contents) => Held = contents;

    internal Contents Held { get; }

    /// <summary>The summary of all the rows of several summaries. It is exact, whatever their order and grouping.</summary>
    /// <param name="summaries">One or more. They are taken one at a time, so they need not all be in memory.</param>
    /// <exception cref="ArgumentException">
    /// There are none, they are of different rounds or features, or they share a row.
    /// </exception>
    public static SalrSummary Merge(IEnumerable<SalrSummary> summaries)
    {
        ArgumentNullException.ThrowIfNull(summaries);
        Contents? merged = null;
        foreach (SalrSummary summary in summaries)
        {
            merged = merged?.Merge(summary.Held) ?? summary.Held;
        }

        return new SalrSummary(merged ?? throw new ArgumentException("There are no summaries to merge.", nameof(summaries)));
    }

    /// <summary>Reads what <see cref="Save"/> wrote, with the same release of Salr.ML.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or is not a summary.</exception>
    public static SalrSummary Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Contents contents = Packed.Read<Contents>(stream, "The saved summary");
        return contents.Gathered is null ? throw new InvalidDataException("The stream holds no summary.") : new(contents);
    }

    /// <summary>Writes the summary, for another process to merge.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Packed.Write(stream, Held);
    }

    /// <param name="Stamp">Names the round that it was made for.</param>
    /// <param name="Ranges">The rows that it is of.</param>
    /// <param name="Gathered">What they gave.</param>
    internal sealed record Contents(string Stamp, RowRange[] Ranges, Gathered Gathered)
    {
        public Contents Merge(Contents other)
        {
            if (Stamp != other.Stamp)
            {
                throw new ArgumentException("The summaries are from different rounds or fits, and cannot be merged.");
            }

            SalrStagedFit.RequireSameFeatures(Gathered.FeatureNames, other.Gathered.FeatureNames);
            return new Contents(Stamp, RowRange.Join([.. Ranges, .. other.Ranges]), Gathered.Merge(other.Gathered));
        }
    }
}
