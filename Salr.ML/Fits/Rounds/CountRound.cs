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
        var labeller = new Labeller(Draft, new int[Draft.Leaves.Length]);
        LeafCounter[] counters =
            pass.Run("Labelling rows", () => new LeafCounter(Draft, labeller), (counter, block) => counter.Add(block));
        return new Gathered(Draft.FeatureNames)
        {
            Leaves = [.. counters[0].Counts.Select((_, node) => counters.Sum(counter => counter.Counts[node]))],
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
