using Salr.ML.Clustering;

namespace Salr.ML;

/// <summary>One cluster of a <see cref="SalrModel"/>. Places are in the input's units, one value for each feature.</summary>
public sealed class SalrCluster
{
    internal SalrCluster(int label, ClusterState state)
    {
        Label = (uint)label;
        Seeds = Array.AsReadOnly<IReadOnlyList<double>>([.. state.Seeds.Select(Array.AsReadOnly)]);
        Rows = state.Rows;
        Support = state.Support;
    }

    /// <summary>The <c>PredictedLabel</c> of its rows: 1 for the largest cluster, 2 for the next, and so on.</summary>
    public uint Label { get; }

    /// <summary>The densest of its seeds.</summary>
    public IReadOnlyList<double> Center => Seeds[0];

    /// <summary>The one or more places where particles settled in it, the centre first.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Seeds { get; }

    /// <summary>The number of training rows that it labels, whatever their weights.</summary>
    public long Rows { get; }

    /// <summary>The share, from 0 to 1, of the particles' runs across replicates and extents that put a centre in it.</summary>
    public double Support { get; }
}
