using Salr.ML.Mixtures;

namespace Salr.ML.Clustering;

/// <summary>A cluster as it is saved.</summary>
/// <param name="Components">Its components, in the working space.</param>
/// <param name="Seeds">Its seeds in the input's units, the centre first.</param>
/// <param name="Support">The share of the runs that put a centre in it.</param>
/// <param name="Rows">The number of training rows that it labels.</param>
internal sealed record ClusterState(Component[] Components, double[][] Seeds, double Support, long Rows = 0);

/// <summary>
/// A model as it is saved. Its JSON is the model format: a change to it, or to a type in it, needs a new version.
/// </summary>
internal sealed record ModelState(
    string[] FeatureNames,
    FeatureMap Map,
    ClusterState[] Clusters,
    SalrOptions Options,
    long SkippedRows,
    string[] Warnings)
{
    public const int FormatVersion = 1;
}
