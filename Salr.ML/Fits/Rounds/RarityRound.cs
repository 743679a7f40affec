using Salr.ML.Rows;

namespace Salr.ML.Fits.Rounds;

/// <summary>The second pass of a long table: draws a sample that favours the rows that the pilot shows to be rare.</summary>
internal sealed record RarityRound(SalrOptions Options, Pilot Pilot, ColumnScale[] Scales) : FitRound(Options)
{
    public static RarityRound After(Pilot pilot, SalrOptions options, FitHost host) => new(
        options, pilot, Array.ConvertAll(
            pilot.Summarize(pilot.Sample, options, host.Workers).Profiles, profile => profile.Scale));

    public override Gathered Gather(RowPass pass)
    {
        RowSample plain = Pilot.Sample;
        var rarity =
            new Rarity(new PointSet(plain.Scores(Scales, expected: true), new float[Lanes.Pad(plain.Count)], plain.Count));
        PrioritySampler sampler = TableSummary.NewSampler(Scales.Length, Options.Seed ?? 0, pass: 1);
        pass.Run("Sampling rare rows", () => new PointSet(Scales.Length, RowBlock.CapacityFor(Scales.Length)), (scores, block) =>
        {
            block.Standardize(Scales, scores);
            rarity.Boosts(scores, block.Count, scores.Weights);
            sampler.Offer(block, scores.Weights);
        });
        return new Gathered(Pilot.FeatureNames) { Sample = sampler.Ranked() };
    }

    public override FitRound Next(Gathered all, FitHost host)
    {
        RowSample sample = all.Sample!.Finish();
        return BinRound.IfNeeded(Pilot, sample, Options, host) ?? Pilot.Fit(sample, null, Options, host);
    }
}
