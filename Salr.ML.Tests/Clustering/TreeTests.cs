using Salr.ML.Samples;

namespace Salr.ML.Tests.Clustering;

[TestClass]
public sealed class TreeTests
{
    private static readonly (float[][] Rows, int[] Classes) Table = Fitting.ThreeBlobs.Take(3000, 1);

    private static readonly SalrModel Model = SalrModel.Fit(Table.Rows);

    [TestMethod]
    public void EveryCutHasExactlyItsClustersAndLiesInsideTheOneBefore()
    {
        int[] coarser = new int[Table.Rows.Length];
        Assert.IsGreaterThan(6, Model.Tree.Leaves.Count);
        for (int clusters = 1; clusters <= Model.Tree.Leaves.Count; clusters++)
        {
            SalrModel cut = Model.Cut(clusters);
            int[] labels = cut.Labels(Table.Rows);

            CollectionAssert.AreEqual(
                labels.CountBy(label => label).OrderBy(count => count.Key).Select(count => (long)count.Value).ToArray(),
                cut.Clusters.Select(cluster => cluster.Rows).ToArray());
            Assert.HasCount(clusters, labels.Zip(coarser).Distinct());
            coarser = labels;
        }
    }

    [TestMethod]
    public void AskingTheFitForANumberGivesTheCutOfTheDefaultTree() => CollectionAssert.AreEqual(
        Model.Cut(5).Labels(Table.Rows), SalrModel.Fit(Table.Rows, new SalrOptions { NumberOfClusters = 5 }).Labels(Table.Rows));

    [TestMethod]
    [DataRow(2, 1000, 60)]
    [DataRow(8, 3000, 40)]
    [DataRow(20, 400, 30)]
    [DataRow(3, 30, 5)]
    public void EvenOneGaussianGivesTheNumberAskedFor(int columns, int rows, int clusters)
    {
        float[][] table = Populations.OneGaussian(columns, 1).Take(rows, 1).Rows;

        SalrModel model = SalrModel.Fit(table, new SalrOptions { NumberOfClusters = clusters });

        Assert.HasCount(clusters, model.Labels(table).Distinct());
    }

    [TestMethod]
    public void ANumberThatCannotBeHeldIsRefused()
    {
        Assert.Contains("cannot hold 20 clusters", Assert.Throws<InvalidDataException>(
            () => SalrModel.Fit(Table.Rows[..12], new SalrOptions { NumberOfClusters = 20 })).Message);
        Assert.Contains(
            $"has {Model.Tree.Leaves.Count} leaves", Assert.Throws<InvalidDataException>(() => Model.Cut(900)).Message);
    }

    [TestMethod]
    public void NamesDifferAndAUsersNameIsSavedAndHandedDown()
    {
        SalrNode node = Model.Clusters[0].Node;

        SalrModel named = SalrModel.Parse(Model.WithNames(new Dictionary<int, string> { [node.Id] = "B cells" }).ToText());

        CollectionAssert.AllItemsAreUnique(Model.Tree.Nodes.Select(own => own.Name).ToArray());
        Assert.AreEqual("B cells", named.Clusters[0].Name);
        Assert.AreEqual("B cells", named.Cut(6).PredictLeaf(0, 0, 0).Population);
        Assert.IsNull(named.PredictLeaf(12, 0, 0).Population);
        Assert.Contains("Features[0]+", Model.Clusters[1].Name);
    }

    [TestMethod]
    public void PopulationsAreStableAndSlicesOfThemAreNot()
    {
        Assert.IsGreaterThan(0.9, Model.Clusters.Min(cluster => cluster.Stability));
        Assert.IsLessThan(0.65, Model.Tree.Leaves.Average(leaf => leaf.Stability));
    }

    [TestMethod]
    public void RareArmsAreNotDoubted()
    {
        SalrModel model = SalrModel.Fit(Populations.RareArms().Take(60_000, 1).Rows);

        Assert.HasCount(5, model.Clusters);
        Assert.IsGreaterThan(SalrNode.DoubtfulStability, model.Clusters.Min(cluster => cluster.Stability));
    }

    [TestMethod]
    public void ClustersThatTheFirstSearchCannotSeeHaveSupport()
    {
        SalrModel model = SalrModel.Fit(Populations.Blobs(30, 12, 4, seed: 1).Take(3000, 1).Rows);

        Assert.HasCount(30, model.Clusters);
        Assert.IsGreaterThan(0.5, model.Clusters.Min(cluster => cluster.Support));
    }

    [TestMethod]
    [DataRow(SeedSource.KMeansPlusPlus, 1, false)]
    [DataRow(SeedSource.Particles, 3, false)]
    [DataRow(SeedSource.Particles, 1, true)]
    public void EverySourceOfSeedsFindsThePopulationsByItsOwnWay(SeedSource source, int types, bool asymmetric)
    {
        var search = new SearchOptions { SeedSource = source, ParticleTypes = types, AsymmetricInteraction = asymmetric };

        SalrModel model = SalrModel.Fit(Table.Rows, new SalrOptions { Search = search });

        Assert.AreEqual(1, model.Score(Table).AdjustedRand);
        Assert.IsEmpty(model.Warnings);
        CollectionAssert.AreNotEqual(Seeds(Model), Seeds(model));

        static double[] Seeds(SalrModel own) => [.. own.State.Leaves.SelectMany(leaf => leaf.Seeds).SelectMany(seed => seed)];
    }

    [TestMethod]
    public void AnOptionWithNoEffectIsWarnedOf()
    {
        string Warnings(SalrOptions options) => string.Join('\n', SalrModel.Fit(Table.Rows[..600], options).Warnings);

        Assert.IsEmpty(Model.Warnings);
        Assert.Contains("Resolution (--resolution) 2 had no effect", Warnings(SalrOptions.Paper with { Resolution = 2 }));
        Assert.Contains("(--k) sets the number", Warnings(new SalrOptions { Resolution = 2, NumberOfClusters = 3 }));
        Assert.Contains("Well.Bins had no effect", Warnings(new SalrOptions { Well = new() { Bins = 10 } }));
        Assert.Contains("MinimumSupport had no effect", Warnings(new SalrOptions { Search = new() { MinimumSupport = 1 } }));
    }

    [TestMethod]
    [TestCategory("Vectors")]
    public void EachLeafCountsExactlyTheRowsThatItLabels()
    {
        float[][] rows = Populations.RareArms().Take(50_003, 1).Rows;
        rows[77][2] = float.NaN;
        SalrModel model = SalrModel.Fit(rows);
        SalrModel leaves = model.Cut(model.Tree.Leaves.Count);

        long[] counts = [.. leaves.Labels(rows).CountBy(label => label).OrderBy(own => own.Key).Select(own => (long)own.Value)];

        CollectionAssert.AreEqual((long[])[1, .. leaves.Clusters.Select(cluster => cluster.Rows)], counts);
    }

    [TestMethod]
    [DataRow(3, 21)]
    [DataRow(3, 40)]
    [DataRow(3, 100)]
    [DataRow(12, 100)]
    [DataRow(1, 30)]
    public void AnyNumberThatTheRowsCanHoldIsGivenInClustersOfFairSize(int columns, int wanted)
    {
        float[][] rows = Populations.OneGaussian(columns, 1).Take(2000, 1).Rows;

        SalrModel model = SalrModel.Fit(rows, new SalrOptions { NumberOfClusters = wanted });

        Assert.HasCount(wanted, model.Clusters);
        Assert.IsGreaterThan(2000 / wanted / 3, model.Clusters[wanted / 2].Rows);
    }

    [TestMethod]
    public void ANumberThatTheTreeHoldsLeavesItAsItIs()
    {
        int leaves = Model.Tree.Leaves.Count;

        SalrModel asked = SalrModel.Fit(Table.Rows, new SalrOptions { NumberOfClusters = leaves });

        CollectionAssert.AreEqual(Model.Cut(leaves).Labels(Table.Rows), asked.Labels(Table.Rows));
    }

    [TestMethod]
    public void CopiesOfRowsAreNoEvidenceOfMoreClusters()
    {
        float[][] rows = Fitting.ThreeBlobs.Take(600, 2).Rows;

        Assert.HasCount(3, SalrModel.Fit([.. Enumerable.Repeat(rows, 5).SelectMany(copy => copy)]).Clusters);
    }

    [TestMethod]
    public void AResolutionThatTheTreeCannotReachSaysWhereItStopped()
    {
        var model = new SalrModel(Model.State with { Cuts = Model.State.Cuts with { Finest = 5 } });

        Assert.Contains("stops at 5 clusters", model.CutAtResolution(10).Warnings.Single());
    }

    [TestMethod]
    public void PlainGaussiansGetFewLeavesHoweverWideTheyAre()
    {
        var table = Populations.Blobs(12, 20, 3, seed: 1).Take(20_000, 1);

        SalrModel model = SalrModel.Fit(table.Rows);

        Assert.HasCount(12, model.Clusters);
        Assert.IsInRange(13, 18, model.Tree.Leaves.Count);
    }

    [TestMethod]
    public void ChanceHuddlesInOnePopulationAreNoClusters()
    {
        foreach (int seed in Enumerable.Range(1, 12))
        {
            var options = new SalrOptions { Seed = seed };
            float[][] skewed = [.. Populations.OneGaussian(5, 1).Take(1000, seed).Rows
                .Select(row => Array.ConvertAll(row, value => MathF.Exp(value / 2)))];

            Assert.HasCount(1, SalrModel.Fit(skewed, options).Clusters);
            Assert.HasCount(1, SalrModel.Fit(Populations.OneGaussian(5, 10).Take(1000, seed).Rows, options).Clusters);
        }
    }

    [TestMethod]
    public void ThePaperPresetHintsAtTheExtentWhenItFindsOneClump()
    {
        SalrModel model = SalrModel.Fit(Table.Rows, SalrOptions.Paper with { AttractiveExtent = 6 });

        Assert.HasCount(1, model.Clusters);
        Assert.Contains("--extent", model.Warnings.Single());
    }
}
