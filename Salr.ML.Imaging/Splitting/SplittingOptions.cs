namespace Salr.ML.Imaging;

/// <summary>Where the particles start in a clump.</summary>
public enum ParticleStart
{
    /// <summary>At the outline's centres of curvature, one to a lattice cell. Stacks start on the lattice instead.</summary>
    Curvature,

    /// <summary>At a random place in each cell of a lattice: hexagonal in 2-D and cubic in 3-D.</summary>
    Lattice,

    /// <summary>At random places.</summary>
    Random,
}

/// <summary>How the clumps of a mask are split into nuclei. The defaults need no size, and suit any magnification.</summary>
public sealed record SplittingOptions
{
    /// <summary>The published method with the published settings, and nothing added.</summary>
    public static SplittingOptions Paper { get; } = new()
    {
        Refine = false,
        Replicates = 1,
        WignerSeitzRadius = 5,
        SmallestHole = 15,
    };

    /// <summary>
    /// Whether the particles' centres are candidates, among which each clump's outline decides, and are then moved to the
    /// middles of the nuclei. If not, they are the result.
    /// </summary>
    public bool Refine { get; init; } = true;

    /// <summary>
    /// How many times the particles are run on a clump, from 1 to 100. With <see cref="Refine"/> the runs differ in their
    /// attractive extent; without it they are alike, and a centre needs the votes of more than half.
    /// </summary>
    public int Replicates { get; init; } = 2;

    /// <summary>Where the particles start.</summary>
    public ParticleStart Start { get; init; } = ParticleStart.Curvature;

    /// <summary>
    /// The paper's rs: the radius of the space that each particle takes up, in pixels. Null follows the nuclei's size.
    /// </summary>
    public double? WignerSeitzRadius { get; init; }

    /// <summary>The paper's λmax: the depth to which every clump's well is scaled.</summary>
    public double WellDepth { get; init; } = 18;

    /// <summary>The paper's Vmin: particles start only where the potential is at least this.</summary>
    public double LowestStartPotential { get; init; }

    /// <summary>The paper's Vmax: particles start only where the potential is under this. The outline is at 1.</summary>
    public double HighestStartPotential { get; init; } = 0.2;

    /// <summary>Holes of fewer pixels than this do not count as outline. Null follows the nuclei's size.</summary>
    public int? SmallestHole { get; init; }

    /// <summary>The physics of the particles.</summary>
    public ParticleOptions Particles { get; init; } = new();

    internal void Validate()
    {
        Guard.InRange(Replicates, 1, 100, nameof(Replicates));
        Guard.Defined(Start, nameof(Start));
        Guard.InRange(WignerSeitzRadius, 0.5, 1e4, nameof(WignerSeitzRadius));
        Guard.InRange(WellDepth, 2, 1000, nameof(WellDepth));
        Guard.InRange(HighestStartPotential, 1 / WellDepth, 1, nameof(HighestStartPotential));
        Guard.InRange(LowestStartPotential, 0, HighestStartPotential, nameof(LowestStartPotential));
        Guard.AtLeast(SmallestHole, 0, nameof(SmallestHole));
        ArgumentNullException.ThrowIfNull(Particles);
        Particles.Validate();
    }
}
