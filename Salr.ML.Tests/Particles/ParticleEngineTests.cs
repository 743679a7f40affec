using Salr.ML.Particles;

namespace Salr.ML.Tests.Particles;

[TestClass]
[TestCategory("Vectors")]
public sealed class ParticleEngineTests
{
    private static readonly ParticleOptions Paper = new();

    [TestMethod]
    [DataRow(1, 1, 5)]
    [DataRow(2, 2, 18)]
    [DataRow(2, 7, 33)]
    [DataRow(3, 3, 8)]
    [DataRow(4, 5, 41)]
    [DataRow(16, 2, 9)]
    [DataRow(double.PositiveInfinity, 3, 17)]
    public void VectorForcesMatchAPlainLoop(double order, int dimensions, int count)
    {
        var engine = new ParticleEngine(Paper with { Metric = new DistanceMetric(order) });
        float[][] positions = Scatter(count, dimensions);

        float[] forces = PairForces(engine, positions);

        for (int i = 0; i < count; i++)
        {
            for (int axis = 0; axis < dimensions; axis++)
            {
                double expected = positions.Where((_, j) => j != i).Sum(other =>
                    engine.Potential.Derivative(engine.Options.Metric.Distance(positions[i], other))
                    * (other[axis] - positions[i][axis]) / DistanceMetric.Euclidean.Distance(positions[i], other));
                Assert.AreEqual(expected * Math.Pow(count, -2.0 / 3), forces[(axis * Lanes.Pad(count)) + i], 1e-4);
            }
        }
    }

    [TestMethod]
    public void ParticlesOfTwoTypesEachMeasureTheGapInTheirOwnExtent()
    {
        const int Count = 19;
        var engine = new ParticleEngine(Paper);
        float[][] positions = Scatter(Count, 2);
        var force = new ShapedPairForce(
            engine.Options, engine.Potential, new Search.LocalShapes(null, new() { ParticleTypes = 2 }, 1, 1), 2, Count);
        var forces = new float[2 * Lanes.Pad(Count)];

        force.Reshape(positions);
        force.AddTo(engine.Launch(positions, new SeededRandom(1)), forces);

        for (int i = 0; i < Count; i++)
        {
            double expected = positions.Where((_, j) => j != i).Sum(other =>
            {
                double distance = DistanceMetric.Euclidean.Distance(positions[i], other);
                return engine.Potential.Derivative(distance / (i % 2 == 0 ? 1 : 0.65)) * (other[0] - positions[i][0]) / distance;
            });
            Assert.AreEqual(expected * Math.Pow(Count, -2.0 / 3), forces[i], 1e-3);
        }
    }

    [TestMethod]
    public void AnAsymmetricParticleFindsItsOwnPopulationsLengthShort()
    {
        PointSet rows = Points.Of(Samples.Populations.OneGaussian(2, 8).Take(2000, 1).Rows);

        float[] shape = new Search.LocalShapes(rows, new() { AsymmetricInteraction = true }, 30, 1).ShapeOf(0, [0, 0]);

        double Measure(float x, float y) => double.Hypot(shape[0] * x, (shape[1] * x) + (shape[2] * y));
        Assert.IsLessThan(Measure(1, -1) / 3, Measure(1, 1));
        Assert.AreEqual(1, shape[0] * shape[2], 1e-3, "Its volume is that of an ordinary particle.");
    }

    [TestMethod]
    public void EuclideanForcesAreTheEnergysDerivative()
    {
        var engine = new ParticleEngine(Paper);
        float[][] positions = Scatter(11, 3);

        float[] forces = PairForces(engine, positions);

        for (int i = 0; i < positions.Length * 3; i++)
        {
            (int particle, int axis) = Math.DivRem(i, 3);
            double EnergyAt(float shift)
            {
                float[][] moved = [.. positions.Select(position => position.ToArray())];
                moved[particle][axis] += shift;
                return PairEnergy(engine, moved);
            }

            Assert.AreEqual((EnergyAt(-1f / 128) - EnergyAt(1f / 128)) * 64, forces[(axis * Lanes.Pad(11)) + particle], 1e-4);
        }
    }

    [TestMethod]
    public void TwoParticlesOnOneSpotExertNoForce() =>
        Assert.IsTrue(
            PairForces(new ParticleEngine(Paper), [[3, 4], [3, 4]])
                .Where((_, i) => i % Lanes.Pad(2) < 2)
                .All(force => force == 0));

    [TestMethod]
    public void EnergyIsConservedWithoutDamping()
    {
        const int Count = 10;
        var engine = new ParticleEngine(Paper with { DampingRate = 0, Mass = 2 });
        var dynamics = new ParticleDynamics(engine.Options, engine.Potential, new Bowl(2), Count);
        var integrator = new BogackiShampine(dynamics, engine.Launch(Scatter(Count, 2), new SeededRandom(1)), 1e-6);
        (double Kinetic, double Total) Energy()
        {
            float[] state = [.. integrator.State];
            float[][] positions = [.. Enumerable.Range(0, Count).Select(i => new[] { state[i], state[Lanes.Pad(Count) + i] })];
            double kinetic = state[(state.Length / 2)..].Sum(momentum => momentum * momentum) / (2 * 2);
            return (kinetic, kinetic + PairEnergy(engine, positions) + positions.Sum(Bowl.Potential));
        }

        double before = Energy().Total;
        while (integrator.Time < 60)
        {
            Assert.IsTrue(integrator.TryStep(60));
        }

        Assert.IsGreaterThan(1, Energy().Kinetic);
        Assert.AreEqual(before, Energy().Total, 0.005);
    }

    [TestMethod]
    public void TheIntegratorIsOfThirdOrder()
    {
        static double Error(int steps)
        {
            var state = new float[Lanes.Pad(2)];
            state[0] = 1;
            var integrator = new BogackiShampine(new Chirp(), state);
            for (int step = 0; step < steps; step++)
            {
                integrator.Step(2.0 / steps);
            }

            return double.Hypot(integrator.State[0] - Math.Cos(2), integrator.State[1] - Math.Sin(2));
        }

        Assert.AreEqual(3, Math.Log2(Error(16) / Error(32)), 0.15);
    }

    [TestMethod]
    public void StepsAllocateNothing()
    {
        var engine = new ParticleEngine(Paper);
        var dynamics = new ParticleDynamics(Paper, engine.Potential, new Bowl(3), 20);
        var integrator = new BogackiShampine(dynamics, engine.Launch(Scatter(20, 3), new SeededRandom(1)));
        integrator.TryStep(1500);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 0; step < 20; step++)
        {
            integrator.TryStep(1500);
        }

        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [TestMethod]
    public void ParticlesInABowlSettleInOneClumpAtItsBottom()
    {
        var engine = new ParticleEngine(Paper);

        ParticleRun run = engine.Settle(new Bowl(2), Scatter(12, 2), new SeededRandom(1), record: true);

        Assert.IsTrue(run.Converged);
        Assert.IsLessThan(0.5, DistanceMetric.Euclidean.Distance(engine.Centers(run).Single(), [0, 0]));
        CollectionAssert.AreEqual(Scatter(12, 2)[5], run.Frames[0][5]);
        CollectionAssert.AreEqual(run.Positions[5], run.Frames[^1][5]);
    }

    [TestMethod]
    public void FailureToConvergeIsReported() => Assert.IsFalse(
        new ParticleEngine(Paper with { DampingRate = 0, MaximumTime = 200 }).Settle(
            new Bowl(2),
            Scatter(12, 2),
            new SeededRandom(1)).Converged);

    [TestMethod]
    public void AVoteCountsEachRunOnce()
    {
        VotedCenter[] centers = Grouping.Vote([[[0], [1], [50]], [[2]]], 1.5, DistanceMetric.Euclidean);

        CollectionAssert.AreEqual(
            new[] { (1f, 2), (50f, 1) },
            centers.Select(center => (center.Position[0], center.Votes)).ToArray());
    }

    private static float[][] Scatter(int count, int dimensions)
    {
        var random = new SeededRandom(count);
        return [.. Enumerable.Range(0, count).Select(
            _ => Enumerable.Range(0, dimensions).Select(_ => (float)(4 * random.NextGaussian())).ToArray())];
    }

    private static float[] PairForces(ParticleEngine engine, float[][] positions)
    {
        float[] state = engine.Launch(positions, new SeededRandom(1));
        var forces = new float[state.Length / 2];
        new PairForce(engine.Options, engine.Potential, positions[0].Length, positions.Length).AddTo(state, forces);
        return forces;
    }

    private static double PairEnergy(ParticleEngine engine, float[][] positions) => Math.Pow(positions.Length, -2.0 / 3)
        * positions.Select(
            (own, i) => positions[..i].Sum(other => engine.Potential.Value(DistanceMetric.Euclidean.Distance(own, other)))).Sum();

    private sealed class Bowl(int dimensions) : IWell
    {
        public int Dimensions => dimensions;

        public static double Potential(float[] position) => 0.01 * position.Sum(coordinate => coordinate * coordinate);

        public void Force(ReadOnlySpan<float> positions, Span<float> forces, int count, int stride)
        {
            for (int i = 0; i < positions.Length; i++)
            {
                forces[i] = -0.02f * positions[i];
            }
        }
    }

    /// <summary>A rotation at the angular speed t, so the angle is t² / 2.</summary>
    private sealed class Chirp : IDynamics
    {
        public void Derivative(double time, ReadOnlySpan<float> state, Span<float> rate)
        {
            rate[0] = (float)(-time * state[1]);
            rate[1] = (float)(time * state[0]);
        }
    }
}
