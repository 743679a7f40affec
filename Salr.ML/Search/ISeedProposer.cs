namespace Salr.ML.Search;

/// <summary>Some rows as a search sees them.</summary>
/// <param name="Rows">A weighted sample of them, along the directions.</param>
/// <param name="Directions">The directions, in the working space.</param>
/// <param name="Extent">The widest attractive extent to try.</param>
/// <param name="IsFirst">Whether this is the first look at the whole table, to which the caller's settings apply.</param>
internal sealed record View(PointSet Rows, float[][] Directions, double Extent, bool IsFirst);

/// <summary>One set of seeds, in a view's coordinates.</summary>
/// <param name="Seeds">The places.</param>
/// <param name="Extent">About the least distance between two of them.</param>
/// <param name="Converged">False if particles were still moving when time ran out.</param>
/// <param name="First">For the first run of a fit, its well and paths.</param>
internal sealed record Proposal(float[][] Seeds, double Extent, bool Converged = true, FirstRun? First = null);

/// <summary>A way to propose seeds. It should propose too many, since the rows then prune them. Thread-safe.</summary>
internal interface ISeedProposer
{
    /// <summary>Several sets of seeds, of which the one that best explains the rows will be kept.</summary>
    Proposal[] Propose(View view, SeededRandom random, Workers workers);
}
