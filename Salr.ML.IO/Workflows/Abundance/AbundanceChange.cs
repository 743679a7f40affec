namespace Salr.ML.IO;

/// <summary>How one cluster's share in one group of samples differs from its share in the control.</summary>
public sealed record AbundanceChange
{
    internal AbundanceChange(uint cluster, string group)
    {
        Cluster = cluster;
        Group = group;
    }

    /// <summary>The cluster's label.</summary>
    public uint Cluster { get; }

    /// <summary>The group that is compared with the control.</summary>
    public string Group { get; }

    /// <summary>The mean, over the control's samples, of the cluster's share of their labelled rows: from 0 to 1.</summary>
    public double ControlShare { get; internal init; }

    /// <summary>The same mean over the group's samples.</summary>
    public double Share { get; internal init; }

    /// <summary>
    /// The base 2 logarithm of <see cref="Share"/> over <see cref="ControlShare"/>. So that it stays finite, a side that has
    /// no row in the cluster counts as having half of one.
    /// </summary>
    public double Log2Fold { get; internal init; }

    /// <summary>The two-sided p, with the sample as the unit. Null if either side has fewer than two samples.</summary>
    public double? P { get; internal init; }

    /// <summary><see cref="P"/> after Benjamini and Hochberg's adjustment over all clusters and groups.</summary>
    public double? AdjustedP { get; internal init; }
}
