using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Cli;

[TestClass]
public sealed class TreeFlagTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly IReadOnlyList<string> _tables;

    public TreeFlagTests() => _tables = SampleExperiment.Write(_folder.Root, rows: 1500).Tables;

    private string Rows => _folder.PathOf("rows.csv");

    private string Tree => _folder.PathOf("tree.csv");

    private string Model => _folder.PathOf("model.zip");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TheTreeAgreesWithTheRowsWritten()
    {
        CliRun run = Cluster("--tree", Tree, "--model", Model).Succeeds();
        Assert.Contains("stability  name", run.Out);
        Assert.AreEqual("node,parent,rows,cluster,stability,name", File.ReadLines(Tree).First());
        Assert.StartsWith("1,,1500,,", File.ReadLines(Tree).ElementAt(1));
        AssertTreeFitsRows();

        CliRun.Of("predict", _tables[1], _tables[2], "--model", Model, "--out", Rows, "--tree", Tree, "--k", "4").Succeeds();
        Assert.StartsWith("1,,3000,,", File.ReadLines(Tree).ElementAt(1));
        AssertTreeFitsRows();
    }

    [TestMethod]
    public void KGivesExactlyThatManyAndCutsNest()
    {
        Assert.Contains("k 8,", Cluster("--k", "8", "--model", Model, "--tree", Tree).Succeeds().Out);
        double[] fine = Column("cluster");
        string earlier = _folder.PathOf("earlier.csv");
        File.Move(Rows, earlier);
        Predict("--k", "3").Succeeds();
        double[] coarse = Column("cluster");

        Assert.HasCount(8, fine.Distinct());
        Assert.HasCount(3, coarse.Distinct());
        Assert.HasCount(8, fine.Zip(coarse).Distinct());
        Predict("--k", "5000").Fails(1, "5000");
        Cluster("--k", "0").Fails(2, "--k is '0'");

        Assert.Contains("Columns used (7)", CliRun.Of("cluster", earlier, "--k", "3", "--out", Rows).Succeeds().Out);
        Assert.HasCount(3, Column("cluster").Distinct());
    }

    [TestMethod]
    public void RowsTakeTheNearestNameAndTheModelKeepsThem()
    {
        Cluster("--model", Model).Succeeds();
        int largest = Ml.Model.Load(Model, out _).GetSalrModel().Clusters[0].Node.Id;
        string names = _folder.Write("names.csv", $"Node;Name\r\n1;other\r\n{largest};\"CD4, naïve\"\r\n2000;\r\n");

        Assert.Contains("CD4, naïve", Cluster("--names", names, "--model", Model).Succeeds().Out);
        string fitted = File.ReadAllText(Rows);
        CollectionAssert.AreEqual(
            Column("cluster").Select(label => label == 1 ? "CD4, naïve" : "other").ToArray(), Populations());

        Predict().Succeeds();
        Assert.AreEqual(fitted, File.ReadAllText(Rows));
        Predict("--names", _folder.Write("more.csv", "node,name\n1,rest\n"), "--k", "2").Succeeds();
        CollectionAssert.AreEquivalent(new[] { "CD4, naïve", "rest" }, Populations().Distinct().ToArray());
    }

    [TestMethod]
    [DataRow("node,name\n9999,T\n", "names node 9999 ('T')")]
    [DataRow("node,parent,name\n1,,all\n3,2,T\n", "of another tree")]
    [DataRow("node,name\n2,T\n2,B\n", "node 2 twice")]
    [DataRow("node,name\ntwo,T\n", "the node 'two'")]
    [DataRow("cluster,name\n1,T\n", "needs the columns 'node' and 'name'")]
    public void BadNamesAreRefused(string text, string message)
    {
        Cluster("--names", _folder.Write("names.csv", text)).Fails(1, "names.csv", message);
        Assert.IsFalse(File.Exists(Rows));
    }

    [TestMethod]
    public void ACutAndNamedPredictionCanBeSavedAsAModel()
    {
        Cluster("--model", Model).Succeeds();
        using Table table = Ml.Data.LoadTable(_tables[1]);
        var options =
            new TablePredictOptions { NumberOfClusters = 2, NamesFile = _folder.Write("names.csv", "node,name\n1,all\n") };
        using ClusteredTable clustered = Ml.Clustering.PredictTable(table, Model, options);

        clustered.Save(new TableOutputs { Model = _folder.PathOf("cut.zip") });

        SalrModel saved = Ml.Model.Load(_folder.PathOf("cut.zip"), out _).GetSalrModel();
        Assert.AreEqual((2, "all"), (saved.Clusters.Count, saved.Tree.Root.Name));
        Assert.AreEqual("cluster confidence leaf population", string.Join(' ', clustered.RowsWithLeaves.Names()[^4..]));
    }

    private CliRun Cluster(params string[] flags) => CliRun.Of(["cluster", _tables[0], "--out", Rows, .. flags]);

    private CliRun Predict(params string[] flags) =>
        CliRun.Of(["predict", _tables[0], "--model", Model, "--out", Rows, .. flags]);

    private double[] Column(string name)
    {
        using Table rows = Ml.Data.LoadTable(Rows);
        return rows.Numbers(name);
    }

    private string[] Populations()
    {
        using Table rows = Ml.Data.LoadTable(Rows);
        return rows.Texts("population");
    }

    private void AssertTreeFitsRows()
    {
        using Table tree = Ml.Data.LoadTable(Tree);
        (double[] parents, double[] clusters) = (tree.Numbers("parent"), tree.Numbers("cluster"));
        var under = new double[parents.Length];
        foreach ((double leaf, double cluster) in Column("leaf").Zip(Column("cluster")))
        {
            List<double> met = [];
            for (double node = leaf; !double.IsNaN(node); node = parents[(int)node - 1])
            {
                under[(int)node - 1]++;
                met.Add(clusters[(int)node - 1]);
            }

            Assert.AreEqual(cluster, met.Single(label => !double.IsNaN(label)));
        }

        CollectionAssert.AreEqual(under, tree.Numbers("rows"));
    }
}
