using System.Text.Json.Serialization;
using Salr.ML.Models;
using Salr.ML.Rows;

namespace Salr.ML.Fits.Rounds;

/// <summary>
/// The last pass: counts the rows of each leaf. Clusters are numbered by size, so no row has a label before it.
/// </summary>
/// <param name="Options">The fit's options.</param>
/// <param name="Draft">The model, but for its counts.</param>
internal sealed record CountRound(SalrOptions Options, ModelState Draft) : FitRound(Options)
{
    [JsonIgnore]
    public SalrTrajectories? Trajectories { get; init; }

    public override Gathered Gather(RowPass pass)
    {
        int slots = Draft.Nodes.Length + 1;
        var labeller = new Labeller(Draft, new int[Draft.Leaves.Length]);
        (Labeller.Reading Reading, long[] Counts)[] tallies = pass.Run(
            "Labelling rows",
            () => (Reading: labeller.CreateReading(), Counts: new long[slots]),
            (tally, block) =>
            {
                for (int row = 0; row < block.Count; row++)
                {
                    tally.Reading.Read(block.Row(row));
                    tally.Counts[tally.Reading.Leaf]++;
                }
            });
        return new Gathered(Draft.FeatureNames)
        {
            Leaves = [.. Enumerable.Range(0, slots).Select(node => tallies.Sum(tally => tally.Counts[node]))],
        };
    }

    public override FitRound Next(Gathered all, FitHost host)
    {
        ModelState state = Draft.WithRows(all.Leaves!);
        host.Report(FitStages.Done, 1);
        return new FinishedFit(
            Options, state with { Warnings = [.. FitWarnings.OfSkipped(state.SkippedRows), .. state.Warnings] })
        {
            Trajectories = Trajectories,
        };
    }
}

/// <summary>A fit that needs no more passes.</summary>
internal sealed record FinishedFit(SalrOptions Options, ModelState State) : FitRound(Options)
{
    [JsonIgnore]
    public SalrTrajectories? Trajectories { get; init; }

    public SalrModel ToModel() => new(State, Trajectories);

    public override Gathered Gather(RowPass pass) => new(State.FeatureNames);

    public override FitRound Next(Gathered all, FitHost host) => this;
}
