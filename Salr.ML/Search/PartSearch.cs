using Salr.ML.Mixtures;
using Salr.ML.Wells;

namespace Salr.ML.Search;

/// <summary>Seeks seeds inside one part of a table, and splits the part among those that the rows bear out.</summary>
internal sealed class PartSearch(PointSet table, ISeedProposer proposer, SalrOptions options, int fewestRows)
{
    /// <summary>The rows that seeds are proposed and judged on. Crowded ones are thinned first.</summary>
    private const int MostRows = 1500;

    /// <summary>The least spread along an axis of a search, as a share of the greatest.</summary>
    private const double ShortestAxis = 0.2;

    /// <summary>The part's own parts, or itself alone.</summary>
    public SearchResult Split(Part part, SeededRandom random, Workers workers)
    {
        if (part.Rows.Length < 2 * fewestRows)
        {
            return new SearchResult([part], [], null);
        }

        bool isFirst = part.Rows.Length == table.Count;
        PointSet points = isFirst ? table : table.Subset(part.Rows);
        float[][] directions = points.Dimensions > options.Search.Dimensions
            ? SplitDirections.Choose(points, options.Search.Dimensions, fewestRows)
            : Projection.PrincipalAxes(Moments.Of(points));
        directions = isFirst ? directions : HalfWhitened(points, directions);
        PointSet projected = points.Project(directions);
        double extent = (isFirst ? options.AttractiveExtent : null) ?? Extents.Widest(projected);
        (PointSet rows, int[] indices) = Thinning.ByCrowding(projected, extent / 2, MostRows * (isFirst ? 2 : 1), random);

        Proposal[] proposals = proposer.Propose(new View(rows, directions, extent, isFirst), random, workers);
        int[] NearestRows(float[][] seeds) => Array.ConvertAll(rows.NearestPoints(seeds), row => part.Rows[indices[row]]);
        var trial = new Trial(
            Array.ConvertAll(proposals, proposal => NearestRows(proposal.Seeds)),
            proposals.Count(proposal => !proposal.Converged));
        Explanation? best = workers.Map(proposals.Length, i => Explanation.Of(proposals[i], rows, fewestRows, workers.Single))
            .MaxBy(explanation => explanation?.Merit);
        if (best is null)
        {
            return new SearchResult([part], [trial], proposals[0].First);
        }

        int[][] members = new Mixture(projected, best.Mixture.Moments, workers).Members();
        Part[] parts = [.. NearestRows(best.Seeds)
            .Zip(members, (seed, own) => new Part(table.Point(seed), Array.ConvertAll(own, row => part.Rows[row])))
            .Where(own => own.Rows.Length > 0)];
        return new SearchResult(parts, [trial], proposals[0].First);
    }

    /// <summary>The directions' principal axes, each scaled so that the spread along it becomes its square root.</summary>
    private static float[][] HalfWhitened(PointSet points, float[][] directions)
    {
        var moments = Moments.Of(points.Project(directions));
        float[][] axes = Projection.PrincipalAxes(moments);
        double widest = moments.VarianceAlong(axes[0]) + 1e-12;
        return Array.ConvertAll(axes, axis =>
        {
            // However flat the part is, no axis stays so short that the particles would not notice it.
            double deviation = Math.Sqrt(moments.VarianceAlong(axis) + (1e-8 * widest));
            double length = Math.Max(Math.Sqrt(deviation), ShortestAxis * Math.Pow(widest, 0.25));
            return Projection.Combine(directions, Array.ConvertAll(axis, value => (float)(value * length / deviation)));
        });
    }
}
