using Salr.ML.Particles;

namespace Salr.ML;

/// <summary>
/// The physics of the particles. Lengths are in solver space, to which tables and images are scaled.
/// The initial values are those of the paper's table 1.
/// </summary>
public sealed record ParticleOptions
{
    /// <summary>The depth of the pair potential, d0. Negative.</summary>
    public double PairDepth { get; init; } = -1;

    /// <summary>The distance at which the pair potential is lowest, r0.</summary>
    public double PairMinimum { get; init; } = 2;

    /// <summary>The distance at which attraction turns to repulsion: the paper's ra for images and ℓ for tables.</summary>
    public double SolverExtent { get; init; } = 13;

    /// <summary>The paper's β: each of N particles has the charge N^-β.</summary>
    public double ChargeExponent { get; init; } = 1.0 / 3;

    /// <summary>The coupling constant, k. At 0 the particles ignore each other, and the method is mean shift.</summary>
    public double Coupling { get; init; } = 1;

    /// <summary>The mass of a particle, m.</summary>
    public double Mass { get; init; } = 1;

    /// <summary>The speed, s0, at which each particle sets off in a random direction.</summary>
    public double InitialSpeed { get; init; } = 0.01;

    /// <summary>The damping α(t) is this times the time.</summary>
    public double DampingRate { get; init; } = 5e-4;

    /// <summary>The time at which a run that has not come to rest is stopped and reported.</summary>
    public double MaximumTime { get; init; } = 1500;

    /// <summary>The distance that sets the size of the pair force. Its direction is always Euclidean.</summary>
    public DistanceMetric Metric { get; init; } = DistanceMetric.Euclidean;

    /// <summary>Particles nearer than this belong to one clump.</summary>
    internal double LinkDistance => (0.7 * PairMinimum) + (0.3 * SolverExtent);

    internal void Validate()
    {
        Guard.InRange(PairDepth, -1000, -0.001, nameof(PairDepth));
        Guard.InRange(SolverExtent, 0.01, 1e4, nameof(SolverExtent));
        Guard.InRange(PairMinimum, 0.001, 0.99 * SolverExtent, nameof(PairMinimum));
        Guard.InRange(ChargeExponent, 0, 2, nameof(ChargeExponent));
        Guard.InRange(Coupling, 0, 1000, nameof(Coupling));
        Guard.InRange(Mass, 0.001, 1000, nameof(Mass));
        Guard.InRange(InitialSpeed, 0, 1000, nameof(InitialSpeed));
        Guard.InRange(DampingRate, 0, 1, nameof(DampingRate));
        Guard.InRange(MaximumTime, 0.001, 1e6, nameof(MaximumTime));
        ArgumentNullException.ThrowIfNull(Metric);
        if (Metric.Order is not ((>= 1 and <= 16) or double.PositiveInfinity))
        {
            throw Guard.OutOfRange("Metric.Order", Metric.Order, "from 1 to 16, or infinite");
        }

        _ = PairPotential.Solve(PairDepth, PairMinimum, SolverExtent);
    }
}
