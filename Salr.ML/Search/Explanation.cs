using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>How well some proposed seeds explain the rows.</summary>
/// <param name="Mixture">A component for each seed that the rows bear out: two or more.</param>
/// <param name="Seeds">Each component's seed.</param>
/// <param name="Merit">The mixture's log-likelihood, less the price of its parameters.</param>
internal sealed record Explanation(Mixture Mixture, float[][] Seeds, double Merit)
{
    /// <summary>
    /// Fits a component at each seed, fuses those that the rows do not bear out, and scores the rest. Null if one is left.
    /// </summary>
    public static Explanation? Of(Proposal proposal, PointSet rows, int fewestRows, Workers workers)
    {
        if (proposal.Seeds.Length < 2)
        {
            return null;
        }

        // Starting from all the rows that are nearest to a seed would drown a rare group in the skirt of a large one.
        var mixture = new Mixture(
            rows, Array.ConvertAll(proposal.Seeds, seed => Moments.Around(seed, rows, proposal.Extent / 4)), workers);
        do
        {
            mixture.Improve(Mixture.RoundsPerSweep, fewestRows / 2.0);
        }
        while (Pruning.Apply(mixture, rows) && mixture.Count > 1);

        return mixture.Count < 2 ? null : new Explanation(
            mixture,
            Array.ConvertAll(mixture.Origins, origin => proposal.Seeds[origin]),
            mixture.LogLikelihood() - mixture.Moments.Sum(component => Pruning.Price(component, rows.Count)));
    }
}
