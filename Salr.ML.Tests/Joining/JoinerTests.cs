using Salr.ML.Joining;
using Salr.ML.Mixtures;

namespace Salr.ML.Tests.Joining;

[TestClass]
public sealed class JoinerTests
{
    private const int FewestRows = 12;

    [TestMethod]
    public void SlicesOfOneGaussianBecomeOneCluster() =>
        Assert.AreEqual("012345", Join(Leaves(Points.Blobs([0], [1], 5000), -2, -1, 0, 1, 2)));

    [TestMethod]
    public void SlicesAreJoinedUpToEachValleyAndNoFurther() =>
        Assert.AreEqual("01 234 5", Join(Leaves(Points.Blobs([0, 6, 14], [0.6, 0.39, 0.01], 5000), 0, 3, 5.5f, 6.5f, 10)));

    [TestMethod]
    public void AHuddleOfTooFewRowsIsNoCluster() =>
        Assert.AreEqual("01", Join(Leaves(Points.Blobs([0, 30], [0.995, 0.005], 1000), 15)));

    [TestMethod]
    [DataRow(2.5f, false)]
    [DataRow(4.5f, true)]
    public void NearGroupsNeedADeepValleyInEitherOrder(float gap, bool areApart)
    {
        Group[] halves = Leaves(Points.Blobs([0, gap], [0.5, 0.5], 20_000), gap / 2);

        Assert.AreEqual(areApart, new GroupPair(halves[0], halves[1]).AreApart(Needed(halves)));
        Assert.AreEqual(areApart, new GroupPair(halves[1], halves[0]).AreApart(Needed(halves)));
    }

    [TestMethod]
    public void AValleyThatWasBridgedIsFoundFromTheTopDown()
    {
        Group[] leaves = Leaves(Points.Blobs([0, 5], [0.5, 0.5], 5000), 0, 1, 2.5f, 4, 5);

        Assert.AreEqual("012 345", Describe(Bisection.Divide(Group.Join(leaves), leaves, Needed(leaves))));
    }

    [TestMethod]
    public void TheTreeDividesBetweenClustersBeforeItDividesWithinOne()
    {
        Group[] leaves = Leaves(Points.Blobs([0, 6, 40], [0.4, 0.4, 0.2], 5000), 0, 3, 6, 20);

        var tree = new Hierarchy(leaves, [[0, 1], [2, 3], [4]]);

        CollectionAssert.AreEqual(new[] { 0, 1, 1, 2, 2 }, tree.Parents[..5]);
        CollectionAssert.AreEqual(new[] { 4 }, tree.LeavesOf(3));
        Assert.HasCount(9, tree.Parents);
        Assert.AreEqual(3, tree.NaturalClusters);
        Assert.AreEqual(3, tree.FinestClusters, "Each cluster is a plain Gaussian.");
    }

    private static Group[] Leaves(PointSet points, params float[] cuts)
    {
        PointSet[] slices = Array.ConvertAll(points.Slices(cuts), points.Subset);
        return Group.OfLeaves(Array.ConvertAll(slices, Moments.Of), slices);
    }

    private static Evidence Needed(Group[] groups) => new(FewestRows, groups.Sum(group => group.Count));

    private static string Join(Group[] leaves) => Describe(Joiner.JoinLeaves(leaves, Needed(leaves), default));

    private static string Describe(IEnumerable<Group> clusters) =>
        string.Join(' ', clusters.Select(cluster => string.Concat(cluster.Leaves.Order())).Order());
}
