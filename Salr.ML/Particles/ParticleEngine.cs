namespace Salr.ML.Particles;

/// <summary>Where the particles of one run ended, in solver space.</summary>
/// <param name="Positions">Each particle's last position.</param>
/// <param name="Converged">False if the particles were still moving when time ran out.</param>
/// <param name="Frames">If recorded, the positions at the start and after every step.</param>
/// <param name="Shapes">Where the particles had shapes of their own, the force that holds their last ones.</param>
internal sealed record ParticleRun(
    float[][] Positions, bool Converged, IReadOnlyList<float[][]> Frames, ShapedPairForce? Shapes = null);

/// <summary>Lets particles settle in a well. One engine may serve many threads.</summary>
internal sealed class ParticleEngine(ParticleOptions options)
{
    /// <summary>Particles start slower than the speed that counts as rest, so they first get this long to gather speed.</summary>
    private const double EarliestRest = 50;

    /// <summary>Ends a run in a well so steep that the steps have become too short to reach the maximum time.</summary>
    private const int MostSteps = 20_000;

    /// <summary>The step by which particles have moved far enough to need new shapes.</summary>
    private const int FirstReshaping = 16;

    public ParticleOptions Options => options;

    public PairPotential Potential { get; } = PairPotential.Solve(options.PairDepth, options.PairMinimum, options.SolverExtent);

    public ParticleRun Settle(
        IWell well,
        IReadOnlyList<float[]> starts,
        SeededRandom random,
        bool record = false,
        CancellationToken cancellation = default) => Settle(well, null, starts, random, record, cancellation);

    /// <summary>The same, for particles that may have shapes of their own.</summary>
    public ParticleRun Settle(
        IWell well,
        IParticleShapes? shapes,
        IReadOnlyList<float[]> starts,
        SeededRandom random,
        bool record,
        CancellationToken cancellation)
    {
        int count = starts.Count;
        if (count == 0)
        {
            return new ParticleRun([], true, []);
        }

        int half = well.Dimensions * Lanes.Pad(count);
        ShapedPairForce? shaped = shapes is null ? null : new(options, Potential, shapes, well.Dimensions, count);
        shaped?.Reshape([.. starts]);
        var integrator =
            new BogackiShampine(new ParticleDynamics(options, Potential, well, count, shaped), Launch(starts, random));
        var rest = new RestDetector(half, count, options.Mass);
        List<float[][]> frames = record ? [Positions(integrator.State, well.Dimensions, count)] : [];
        bool converged = false;
        for (int step = 0; step < MostSteps && !converged && integrator.Time < options.MaximumTime; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!integrator.TryStep(options.MaximumTime))
            {
                break;
            }

            // Shapes follow the particles ever less often, so that they cannot keep them from coming to rest.
            if (shaped is not null && step >= FirstReshaping && int.IsPow2(step))
            {
                shaped.Reshape(Positions(integrator.State, well.Dimensions, count));
            }

            converged = integrator.Time >= EarliestRest && rest.IsAtRest(integrator.State[half..]);
            if (record)
            {
                frames.Add(Positions(integrator.State, well.Dimensions, count));
            }
        }

        return new ParticleRun(Positions(integrator.State, well.Dimensions, count), converged, frames, shaped);
    }

    /// <summary>
    /// The mean of each clump of settled particles. Two that have shapes are linked if each finds the other near.
    /// </summary>
    public float[][] Centers(ParticleRun run) => run.Shapes is not { } shapes
        ? Grouping.Centers(run.Positions, options.LinkDistance, options.Metric)
        : Grouping.Centers(run.Positions, (first, second) => options.LinkDistance
            > Math.Max(shapes.Distance(run.Positions, first, second), shapes.Distance(run.Positions, second, first)));

    /// <summary>Pools the centres of several runs, and counts the runs that found each.</summary>
    public VotedCenter[] Vote(IReadOnlyList<float[][]> centersOfRuns) =>
        Grouping.Vote(centersOfRuns, options.LinkDistance, options.Metric);

    /// <summary>The state at time 0: the given positions, and momenta in random directions.</summary>
    public float[] Launch(IReadOnlyList<float[]> starts, SeededRandom random)
    {
        int dimensions = starts[0].Length;
        int stride = Lanes.Pad(starts.Count);
        var state = new float[2 * dimensions * stride];
        var direction = new double[dimensions];
        for (int i = 0; i < starts.Count; i++)
        {
            double squares = 1e-30;
            for (int axis = 0; axis < dimensions; axis++)
            {
                direction[axis] = random.NextGaussian();
                squares += direction[axis] * direction[axis];
            }

            double momentum = options.Mass * options.InitialSpeed / Math.Sqrt(squares);
            for (int axis = 0; axis < dimensions; axis++)
            {
                state[(axis * stride) + i] = starts[i][axis];
                state[((dimensions + axis) * stride) + i] = (float)(direction[axis] * momentum);
            }
        }

        return state;
    }

    private static float[][] Positions(ReadOnlySpan<float> state, int dimensions, int count)
    {
        int stride = Lanes.Pad(count);
        var positions = new float[count][];
        for (int i = 0; i < count; i++)
        {
            positions[i] = new float[dimensions];
            for (int axis = 0; axis < dimensions; axis++)
            {
                positions[i][axis] = state[(axis * stride) + i];
            }
        }

        return positions;
    }
}
