using System.Numerics.Tensors;
using Salr.ML.Mixtures;

namespace Salr.ML.Search;

/// <summary>One run of the particles, and how well its centres explain the rows.</summary>
/// <param name="Run">The run.</param>
/// <param name="Mixture">A component for each centre that the rows bear out; null if the run gave fewer than two.</param>
/// <param name="Merit">The mixture's log-likelihood, less the price of its parameters.</param>
internal sealed record Proposal(Settled Run, Mixture? Mixture, double Merit)
{
    /// <summary>Rounds of EM before each pruning. Fewer fuse a rare group before its component has found it.</summary>
    private const int Rounds = 5;

    /// <summary>The width, as a share of the extent, within which rows give a component its first shape.</summary>
    private const double FirstWidth = 0.25;

    /// <summary>Fits a component at each centre, fuses those that the rows do not bear out, and scores what is left.</summary>
    public static Proposal Judge(Settled run, PointSet rows, double extent, int fewestRows, Workers workers)
    {
        if (run.Centers.Length < 2)
        {
            return new Proposal(run, null, double.NegativeInfinity);
        }

        var mixture = new Mixture(
            rows,
            run.Centers.Select((center, seed) => (seed, Around(center, rows, FirstWidth * extent))),
            workers);
        do
        {
            mixture.Improve(Rounds, fewestRows / 2.0);
        }
        while (Pruning.Apply(mixture, rows) && mixture.Count > 1);

        double price = mixture.Moments.Sum(component => Pruning.Price(component, rows.Count));
        return mixture.Count > 1
            ? new Proposal(run, mixture, mixture.LogLikelihood() - price)
            : new Proposal(run, null, double.NegativeInfinity);
    }

    /// <summary>
    /// The moments of the rows close to a centre. Starting from all that are nearest to it would drown a rare group in
    /// the skirt of a large one.
    /// </summary>
    private static Moments Around(float[] center, PointSet rows, double width)
    {
        float[] weights = rows.Nearness(center, width);
        TensorPrimitives.Multiply<float>(weights, rows.Weights, weights);
        return Moments.Of(new PointSet(rows.Axes, weights, rows.Count));
    }
}
