using Salr.ML.Samples;

namespace Salr.ML.Tests.Clustering;

[TestClass]
public sealed class PaperMethodTests
{
    [TestMethod]
    public void ThePresetPutsACenterOnEachRareArm()
    {
        SalrModel model = SalrModel.Fit(Populations.RareArms().Take(2_700_000, 1).Rows, SalrOptions.Paper);

        Assert.HasCount(5, model.Clusters);
        Assert.IsLessThan(1, Fitting.Distance(model.Clusters[0].Center, [0, 0, 0, 0, 0]));
        Assert.IsLessThan(0.5, Fitting.Distance(model.Clusters[4].Center, Populations.SmallCluster));
        foreach (float[] arm in Populations.ArmDirections)
        {
            Assert.IsLessThan(
                2, model.Clusters.Min(cluster => Fitting.Distance(cluster.Center, arm.Select(along => 7.5f * along))));
        }
    }

    [TestMethod]
    public void TheDistanceWellFindsSevenOverlappingBalls()
    {
        SalrModel model = SalrModel.Fit(Populations.SevenBalls().Take(80_000, 1).Rows, SalrOptions.PaperDistanceTransform);

        Assert.HasCount(7, model.Clusters);
        Assert.IsLessThan(
            0.25,
            Populations.BallCenters.Max(ball => model.Clusters.Min(cluster => Fitting.Distance(cluster.Center, ball))));
    }

    [TestMethod]
    public void AGridOverTheMemoryLimitIsRefusedWithItsSize()
    {
        float[][] rows = Populations.OneGaussian(9, 1).Take(500, 1).Rows;

        var error = Assert.Throws<InvalidDataException>(() => SalrModel.Fit(rows, SalrOptions.Paper));

        Assert.Contains("over the limit of 1000 MB", error.Message);
    }

    [TestMethod]
    [DataRow(WellKind.BinnedDensity, true, 1)]
    [DataRow(WellKind.BinnedDensity, false, 5)]
    [DataRow(WellKind.UnbinnedDensity, false, 1)]
    [DataRow(WellKind.DistanceTransform, true, 1)]
    public void EveryWellAndKindOfStartFindsPlainClusters(WellKind kind, bool onLattice, int levels)
    {
        var table = Fitting.ThreeBlobs.Take(20_000, 1);
        var options = new SalrOptions
        {
            AttractiveExtent = 1,
            Well = new WellOptions { Kind = kind },
            Starts = new StartOptions { OnLattice = onLattice },
            Search = new SearchOptions { Levels = levels },
        };

        Assert.IsGreaterThan(0.99, SalrModel.Fit(table.Rows, options).Score(table).AdjustedRand);
    }

    [TestMethod]
    public void ParticlesStartWhereTheCallerSays()
    {
        float[][] rows = Fitting.ThreeBlobs.Take(3000, 1).Rows;
        var options = new SalrOptions
        {
            AttractiveExtent = 1,
            Starts = new StartOptions { Positions = [[0.5, 0, 0], [11, 0, 0], [500, 0, 0]] },
            Search = new SearchOptions { JoinSeeds = false, RecordTrajectories = true },
        };

        SalrModel model = SalrModel.Fit(rows, options);

        Assert.HasCount(2, model.Clusters);
        Assert.HasCount(2, model.Trajectories.Frames[0]);
        Assert.IsLessThan(1, model.Trajectories.Potential([.. model.Trajectories.Frames[^1][0]]));
    }

    [TestMethod]
    public void ParticlesThatNeverRestAreReported()
    {
        var options = new SalrOptions { AttractiveExtent = 1, Particles = new ParticleOptions { MaximumTime = 5 } };

        Assert.Contains("did not come to rest", SalrModel.Fit(Fitting.ThreeBlobs.Take(500, 1).Rows, options).Warnings.Single());
    }
}
