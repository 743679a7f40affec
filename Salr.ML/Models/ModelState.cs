using Salr.ML.Mixtures;

namespace Salr.ML.Models;

/// <summary>A node of the tree as it is saved. Its number is one more than its place in the list.</summary>
/// <param name="Parent">Its parent's number, which is lower than its own; 0 at the root.</param>
/// <param name="Center">Its centre, in the input's units.</param>
/// <param name="Support">The share of the runs that found it.</param>
/// <param name="Stability">How well it comes back in other samples of the rows; NaN if that was not measured.</param>
/// <param name="AutomaticName">The name that tells it from its siblings.</param>
/// <param name="GivenName">The user's name for it, or null.</param>
internal sealed record NodeState(
    int Parent, double[] Center, double Support, double Stability, string AutomaticName, string? GivenName = null);

/// <summary>A leaf as it is saved.</summary>
/// <param name="Node">Its number in the tree.</param>
/// <param name="Group">The cluster that holds it at a resolution of 1, from 0.</param>
/// <param name="Components">Its component, or several in a model migrated from version 1.</param>
/// <param name="Seeds">The places in it where particles settled, in the input's units.</param>
/// <param name="Rows">The number of training rows that it labels.</param>
internal sealed record LeafState(int Node, int Group, Component[] Components, double[][] Seeds, long Rows = 0);

/// <summary>The cuts of a tree that have a meaning, each as its number of clusters.</summary>
/// <param name="Chosen">The model's clusters.</param>
/// <param name="Natural">The clusters that valleys part, which a resolution of 1 gives.</param>
/// <param name="Finest">The most that any resolution gives. A finer cut would divide a plain Gaussian.</param>
internal sealed record CutState(int Chosen, int Natural, int Finest)
{
    public int At(double resolution) =>
        Math.Clamp((int)Math.Round(Natural * resolution, MidpointRounding.AwayFromZero), 1, Finest);
}

/// <summary>
/// A model as it is saved. It holds every number that labelling uses: a row is mapped to the working space, the group whose
/// components sum to the most density there wins it, and its leaf is that of the group's densest component. Its cluster, at any
/// cut, is the one that holds that leaf. The JSON of this record is the model format:
/// a change to it, or to a type in it, needs a new version and a migration.
/// </summary>
/// <param name="FeatureNames">The input's features.</param>
/// <param name="Map">The way from a row to the working space.</param>
/// <param name="Tails">How each component's density falls with distance.</param>
/// <param name="LogCeiling">The logarithm of density at the highest peak, from which scores are measured.</param>
/// <param name="Leaves">The leaves, from left to right.</param>
/// <param name="Nodes">The tree, in the order in which finer and finer cuts reach its nodes. Siblings are adjacent.</param>
/// <param name="Cuts">Where the tree is cut.</param>
/// <param name="Options">The options of the fit, with its choices filled in.</param>
/// <param name="SkippedRows">The training rows that had a missing or infinite feature.</param>
/// <param name="Warnings">What a user should know of the fit.</param>
internal sealed record ModelState(
    string[] FeatureNames,
    FeatureMap Map,
    Tails Tails,
    float LogCeiling,
    LeafState[] Leaves,
    NodeState[] Nodes,
    CutState Cuts,
    SalrOptions Options,
    long SkippedRows,
    string[] Warnings)
{
    public const int FormatVersion = 2;

    /// <summary>The same model with its rows counted.</summary>
    /// <param name="counts">For each node's number, the rows whose leaf it is; at 0, the rows that got none.</param>
    public ModelState WithRows(long[] counts) => this with
    {
        Leaves = Array.ConvertAll(Leaves, leaf => leaf with { Rows = counts[leaf.Node] }),
        SkippedRows = counts[0],
    };
}
