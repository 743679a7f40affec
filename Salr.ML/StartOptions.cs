namespace Salr.ML;

/// <summary>Where the particles start in a table's well. All start where V is under 1, and within the band given here.</summary>
public sealed record StartOptions
{
    /// <summary>True puts one particle in each cell of a lattice; false draws as many places at random.</summary>
    public bool OnLattice { get; init; } = true;

    /// <summary>The caller's own starts for the first search, each a row of features in the input's units.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Positions { get; init; }

    /// <summary>The paper's Vmin: the lowest potential at which a particle may start.</summary>
    public double LowestPotential { get; init; }

    /// <summary>The paper's Vmax: the highest potential at which a particle may start.</summary>
    public double HighestPotential { get; init; } = 2.0 / 3;

    /// <summary>The paper's rs, in standard deviations: the radius of the ball that each particle has to itself.</summary>
    public double? WignerSeitzRadius { get; init; }

    internal void Validate()
    {
        Guard.InRange(HighestPotential, 1e-9, 1, nameof(HighestPotential));
        Guard.InRange(LowestPotential, 0, HighestPotential, nameof(LowestPotential));
        Guard.InRange(WignerSeitzRadius, 1e-6, 1e4, nameof(WignerSeitzRadius));
        Guard.InRange(Positions?.Count, 1, 5000, "The number of Positions");
    }
}
