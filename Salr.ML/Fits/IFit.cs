using Salr.ML.Mixtures;
using Salr.ML.Rows;
using Salr.ML.Search;

namespace Salr.ML.Fits;

/// <summary>A leaf of a fit.</summary>
/// <param name="Component">Its density, in the working space.</param>
/// <param name="Moments">The moments that the component was made from.</param>
/// <param name="Rows">The rows of the sample at which it is the likeliest.</param>
/// <param name="Center">Its centre, in the input's units.</param>
/// <param name="Seeds">The places in it where particles settled, in the input's units.</param>
/// <param name="Votes">The share of the replicates that found it, where it is one voted centre; otherwise null.</param>
internal sealed record FittedLeaf(
    Component Component, Moments Moments, int[] Rows, double[] Center, double[][] Seeds, double? Votes = null);

/// <summary>What a fit found in a table's summary.</summary>
/// <param name="Space">The space that it worked in.</param>
/// <param name="Search">The search for seeds.</param>
/// <param name="Leaves">The leaves. Each labels at least one row of the sample.</param>
/// <param name="Clusters">The leaves of each cluster, at a resolution of 1.</param>
internal sealed record FitResult(WorkingSpace Space, SearchResult Search, FittedLeaf[] Leaves, int[][] Clusters);

/// <summary>A way from a table's summary to its clusters.</summary>
internal interface IFit
{
    FitResult Run(TableSummary summary);
}
