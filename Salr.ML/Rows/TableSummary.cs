using System.Runtime.CompilerServices;

namespace Salr.ML.Rows;

/// <summary>All that a fit holds of a table, whatever its length: a weighted sample, and a profile of each column.</summary>
/// <param name="Sample">Every usable row of a short table, or a sample of a long one that favours rare rows.</param>
/// <param name="Profiles">One for each feature.</param>
/// <param name="Rows">The number of rows that a fit can learn from.</param>
/// <param name="IsWhole">Whether the sample holds every row that can be labelled.</param>
internal sealed record TableSummary(RowSample Sample, ColumnProfile[] Profiles, long Rows, bool IsWhole)
{
    public const int MostColumns = 50_000;

    /// <summary>More rows resolve shallower valleys and smaller clusters, and the fit's time grows in step.</summary>
    private const int MostSampleRows = 40_000;

    /// <summary>Bounds the sample of a wide table to 64 MB.</summary>
    private const int MostSampleValues = 8_000_000;

    /// <summary>Reads a short table once, and a long one twice.</summary>
    public static TableSummary Read(RowPass pass, SalrOptions options, bool findClips, Workers workers)
    {
        int columns = pass.Source.FeatureNames.Count;
        CheckWidth(columns, options);
        int capacity = Math.Clamp(MostSampleValues / columns, 500, MostSampleRows);
        var random = new SeededRandom(options.Seed ?? 0, stream: -1);
        var sampler = new PrioritySampler(capacity, columns, random.NextBits());
        Tally[] tallies = pass.Run("Reading rows", () => new Tally(columns), (tally, block) => tally.Take(block, sampler));
        long usable = tallies.Sum(tally => tally.Usable);
        if (usable == 0)
        {
            throw NothingToFit(tallies, pass.Source.FeatureNames);
        }

        RowSample sample = sampler.Finish();
        ColumnProfile[] profiles = workers.Map(
            columns,
            column => new ColumnProfile(sample, column, options.Well.ColumnScales?[column], findClips));
        if (usable > capacity)
        {
            sample = SampleByRarity(
                pass,
                sample,
                [.. profiles.Select(profile => profile.Scale)],
                new PrioritySampler(capacity, columns, random.NextBits()));
        }

        return new TableSummary(sample, profiles, usable, usable <= capacity && usable == tallies.Sum(tally => tally.Rows));
    }

    private static void CheckWidth(int columns, SalrOptions options)
    {
        if (columns is 0 or > MostColumns)
        {
            throw new InvalidDataException(columns == 0
                ? "There are no rows to cluster, or they have no features."
                : $"The table has {columns} features, and the limit is {MostColumns}. Select or project them first.");
        }

        if (options.Well.ColumnScales is { } scales && scales.Count != columns)
        {
            throw new ArgumentException($"ColumnScales has {scales.Count} values, but the table has {columns} features.");
        }

        if (options.Starts.Positions?.Any(start => start?.Count != columns || !start.All(double.IsFinite)) ?? false)
        {
            throw new ArgumentException($"Each of Starts.Positions needs {columns} finite values, one for each feature.");
        }
    }

    private static RowSample SampleByRarity(RowPass pass, RowSample pilot, ColumnScale[] scales, PrioritySampler sampler)
    {
        var rarity = new Rarity(
            new PointSet(pilot.Scores(scales, expected: true), new float[Lanes.Pad(pilot.Count)], pilot.Count));
        pass.Run("Sampling rare rows", () => new PointSet(scales.Length, RowBlock.CapacityFor(scales.Length)), (scores, block) =>
        {
            block.Standardize(scales, scores);
            rarity.Boosts(scores, block.Count, scores.Weights);
            sampler.Offer(block, scores.Weights);
        });
        return sampler.Finish();
    }

    private static InvalidDataException NothingToFit(Tally[] tallies, IReadOnlyList<string> names)
    {
        long rows = tallies.Sum(tally => tally.Rows);
        if (rows == 0)
        {
            return new InvalidDataException("There are no rows to cluster.");
        }

        (string Name, long Missing)[] worst = [.. names
            .Select((name, column) => (name, missing: tallies.Sum(tally => tally.Missing[column])))
            .Where(column => column.missing > 0)
            .OrderByDescending(column => column.missing)
            .Take(5)];
        return new InvalidDataException(worst.Length == 0
            ? $"None of the {rows} rows has a weight above 0."
            : $"None of the {rows} rows has a finite value in every feature. Leave out, or fill in: "
                + string.Join(", ", worst.Select(column => $"'{column.Name}' (missing in {column.Missing} rows)")) + ".");
    }

    /// <summary>One thread's counts in the first pass.</summary>
    private sealed class Tally(int columns)
    {
        public long Rows { get; private set; }

        public long Usable { get; private set; }

        public long[] Missing { get; } = new long[columns];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Take(RowBlock block, PrioritySampler sampler)
        {
            int unusable = 0;
            for (int row = 0; row < block.Count; row++)
            {
                if (!block.IsUsable(row))
                {
                    CountMissing(block.Row(row));
                    unusable++;
                }
            }

            Rows += block.Count;
            Usable += block.Count - unusable;
            sampler.Offer(block, []);
        }

        private void CountMissing(ReadOnlySpan<double> row)
        {
            for (int column = 0; column < row.Length; column++)
            {
                Missing[column] += double.IsFinite(row[column]) ? 0 : 1;
            }
        }
    }
}
