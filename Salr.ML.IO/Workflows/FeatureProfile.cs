namespace Salr.ML.IO.Workflows;

/// <summary>What some rows show of the columns that may be clustered on. Those of a table's parts merge exactly.</summary>
/// <param name="StrataRows">The number of rows in each stratum.</param>
/// <param name="Missing">For each column, the rows in which it is missing or infinite.</param>
/// <param name="Lowest">Its least finite value.</param>
/// <param name="Highest">Its greatest.</param>
internal sealed record FeatureProfile(long[] StrataRows, long[] Missing, double[] Lowest, double[] Highest)
{
    public static FeatureProfile Empty(int strata, int columns) => new(
        new long[strata],
        new long[columns],
        [.. Enumerable.Repeat(double.PositiveInfinity, columns)],
        [.. Enumerable.Repeat(double.NegativeInfinity, columns)]);

    public long CountRows() => StrataRows.Sum();

    public double[] MissingShares()
    {
        double rows = Math.Max(1.0, CountRows());
        return Array.ConvertAll(Missing, missing => missing / rows);
    }

    public bool IsConstant(int column) => Lowest[column] == Highest[column];

    /// <summary>Takes in whole rows of a file.</summary>
    public void Add(FeatureFile file, ReadOnlySpan<double> values)
    {
        for (int start = 0, width = file.Width; start < values.Length; start += width)
        {
            StrataRows[file.StratumColumn is { } stratum ? (int)values[start + stratum] : 0]++;
            for (int column = 0; column < Missing.Length; column++)
            {
                double value = values[start + column];
                if (!double.IsFinite(value))
                {
                    Missing[column]++;
                }
                else if (value < Lowest[column] || value > Highest[column])
                {
                    Lowest[column] = Math.Min(Lowest[column], value);
                    Highest[column] = Math.Max(Highest[column], value);
                }
            }
        }
    }

    /// <summary>Takes in the profile of other rows.</summary>
    /// <param name="other">The profile.</param>
    /// <param name="strata">The number that each of its strata has here.</param>
    public void Add(FeatureProfile other, int[] strata)
    {
        foreach ((int stratum, long rows) in strata.Zip(other.StrataRows))
        {
            StrataRows[stratum] += rows;
        }

        for (int column = 0; column < Missing.Length; column++)
        {
            Missing[column] += other.Missing[column];
            Lowest[column] = Math.Min(Lowest[column], other.Lowest[column]);
            Highest[column] = Math.Max(Highest[column], other.Highest[column]);
        }
    }
}
