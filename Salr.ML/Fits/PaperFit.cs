using Salr.ML.Mixtures;
using Salr.ML.Models;
using Salr.ML.Rows;
using Salr.ML.Search;
using Salr.ML.Wells;

namespace Salr.ML.Fits;

/// <summary>
/// The published method: particles settle in a well made from the columns as they are, and each seed is a cluster. The paper
/// gives no labels, so each seed then gets a component.
/// </summary>
/// <param name="options">The fit's options.</param>
/// <param name="allRows">Every row of a long table, binned; null to bin the sample.</param>
/// <param name="workers">The threads.</param>
/// <param name="report">Told the stage, and how much of it is done.</param>
internal sealed class PaperFit(SalrOptions options, DensityGrid? allRows, Workers workers, Action<string, double> report) : IFit
{
    /// <summary>EM gets this long to hand a dense core back the rows that lie nearer to a thin arm's seed.</summary>
    private const int Rounds = 15;

    public FitResult Run(TableSummary summary)
    {
        var space = WorkingSpace.Plain(summary, options, workers);
        var grid = new PaperGrid(allRows, allRows is null ? space.Points.Count : summary.Rows);
        SearchResult search = SeedSearch.Run(summary, space, options, grid, workers, report);
        report(FitStages.Shaping, 0);
        var mixture = Mixture.OfGroups(space.Points, [.. search.Parts.Select(part => part.Rows)], workers);
        ImproveWhileSeedsAreHeld(mixture, search.Parts);
        while (space.DropIdleComponents(mixture))
        {
            // The rest are shrunk towards a new common shape, so they are checked again.
        }

        FittedLeaf[] leaves = [.. mixture.Members().Select((rows, leaf) =>
        {
            Part part = search.Parts[mixture.Origins[leaf]];
            double[] center = Lifting.Exactly(space, part.Seed);
            return new FittedLeaf(mixture.Components[leaf], mixture.Moments[leaf], rows, center, [center], part.Votes);
        })];
        return new FitResult(space, search, leaves, [.. leaves.Select((_, leaf) => new[] { leaf })]);
    }

    /// <summary>The seeds are the result, so EM stops before it would take one from its own component.</summary>
    private static void ImproveWhileSeedsAreHeld(Mixture mixture, IReadOnlyList<Part> parts)
    {
        for (int round = 0; round < Rounds && mixture.Count > 1; round++)
        {
            (int[] origins, Moments[] moments, int held) = (mixture.Origins, mixture.Moments, SeedsHeld(mixture, parts));
            mixture.Improve(1, 0);
            if (SeedsHeld(mixture, parts) < held)
            {
                mixture.Reset(origins, moments);
                return;
            }
        }
    }

    private static int SeedsHeld(Mixture mixture, IReadOnlyList<Part> parts)
    {
        ComponentBank.Probe probe = new ComponentBank(mixture.Components, mixture.Tails).CreateProbe();
        return Enumerable.Range(0, mixture.Count).Count(component =>
        {
            probe.MoveTo(parts[mixture.Origins[component]].Seed);
            return probe.Best == component;
        });
    }
}
