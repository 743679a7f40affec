using Salr.ML.Models;

namespace Salr.ML;

/// <summary>One population in a <see cref="SalrTree"/>. It holds all the rows of its children, and no others.</summary>
public sealed class SalrNode
{
    /// <summary>The <see cref="Stability"/> under which a population deserves a second look before it is reported.</summary>
    public const double DoubtfulStability = 0.5;

    private readonly NodeState _state;
    private readonly List<SalrNode> _children = [];

    internal SalrNode(int id, NodeState state, SalrNode? parent, long rows, uint? cluster)
    {
        _state = state;
        Id = id;
        Parent = parent;
        Children = _children.AsReadOnly();
        Rows = rows;
        Cluster = cluster;
        Population = state.GivenName ?? parent?.Population;
        parent?._children.Add(this);
    }

    /// <summary>Its number: 1 for the root, and higher than its parent's. It is the same at every cut of the tree.</summary>
    public int Id { get; }

    /// <summary>The node that holds it; null for the root.</summary>
    public SalrNode? Parent { get; }

    /// <summary>The nodes that it divides into: two, or none for a leaf. The root of a flat tree can have more.</summary>
    public IReadOnlyList<SalrNode> Children { get; }

    /// <summary>The number of training rows in it, whatever their weights.</summary>
    public long Rows { get; }

    /// <summary>Its <c>PredictedLabel</c>, if it is one of the model's clusters; otherwise null.</summary>
    public uint? Cluster { get; }

    /// <summary>The peak of its density, in the input's units.</summary>
    public IReadOnlyList<double> Center => _state.Center.AsReadOnly();

    /// <summary>
    /// How well it comes back in trees grown on other samples of the rows, from 0 to 1: its mean Jaccard index with the most
    /// like node of each. NaN in a model saved by Salr.ML 0.1, which did not measure it.
    /// </summary>
    public double Stability => _state.Stability;

    /// <summary>The user's name for it, or else <see cref="AutomaticName"/>.</summary>
    public string Name => _state.GivenName ?? _state.AutomaticName;

    /// <summary>
    /// A name such as "CD3+ CD4+ CD45RA-", which no other node has. The last feature tells it from its sibling. + and - are
    /// above and below the table's mean; "(hi)" and "(lo)" order two siblings that are on the same side of it.
    /// </summary>
    public string AutomaticName => _state.AutomaticName;

    /// <summary>The user's name for it or for its nearest named ancestor; null if there is none.</summary>
    public string? Population { get; }

    /// <inheritdoc/>
    public override string ToString() => Name;
}
