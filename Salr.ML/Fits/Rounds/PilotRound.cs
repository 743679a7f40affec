using Salr.ML.Rows;

namespace Salr.ML.Fits.Rounds;

/// <summary>The first pass: counts the rows, and draws a plain sample. A short table needs no other.</summary>
internal sealed record PilotRound(SalrOptions Options) : FitRound(Options)
{
    public override Gathered Gather(RowPass pass)
    {
        int columns = pass.Source.FeatureNames.Count;
        CheckWidth(columns);
        PrioritySampler sampler = TableSummary.NewSampler(columns, Options.Seed ?? 0, pass: 0);
        RowCensus.Tally[] tallies = pass.Run("Reading rows", () => new RowCensus.Tally(columns), (tally, block) =>
        {
            tally.Take(block);
            sampler.Offer(block, []);
        });
        return new Gathered([.. pass.Source.FeatureNames])
        {
            Census = tallies.Select(tally => tally.Census).Aggregate((sum, census) => sum.Merge(census)),
            Sample = sampler.Ranked(),
        };
    }

    public override FitRound Next(Gathered all, FitHost host)
    {
        RowCensus census = all.Census!;
        census.RequireUsable(all.FeatureNames);
        var pilot = new Pilot(all.FeatureNames, all.Sample!.Finish(), census.Usable, census.Rows);
        return census.Usable > all.Sample.Capacity
            ? RarityRound.After(pilot, Options, host)
            : pilot.Fit(pilot.Sample, null, Options, host);
    }

    private void CheckWidth(int columns)
    {
        if (columns is 0 or > TableSummary.MostColumns)
        {
            throw new InvalidDataException(columns == 0
                ? "There are no rows to cluster, or they have no features."
                : $"The table has {columns} features, and the limit is {TableSummary.MostColumns}. Select or project them first.");
        }

        if (Options.Well.ColumnScales is { } scales && scales.Count != columns)
        {
            throw new ArgumentException($"ColumnScales has {scales.Count} values, but the table has {columns} features.");
        }

        if (Options.Starts.Positions?.Any(start => start?.Count != columns || !start.All(double.IsFinite)) ?? false)
        {
            throw new ArgumentException($"Each of Starts.Positions needs {columns} finite values, one for each feature.");
        }
    }
}
