using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Cli;

[TestClass]
public sealed class ClusterCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Rows => _folder.PathOf("rows.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void RowsComeBackWithTheirClustersAndASummary()
    {
        string input = _folder.Write(
            "in.csv", BlobsCsv("id,name,area,level,unit,label", "{0:D4},c{0},{1:F3},{2},1,{3}") + "0301,z,NA,1,1,0\n");
        CliRun run = CliRun.Of("cluster", input, "--out", Rows, "--centers", _folder.PathOf("centers.csv")).Succeeds();

        string[][] lines = [.. File.ReadLines(Rows).Select(line => line.Split(','))];
        CollectionAssert.AreEqual(File.ReadAllLines(input), lines.Select(cells => string.Join(',', cells[..^2])).ToArray());
        Assert.AreEqual("cluster,confidence", string.Join(',', lines[0][^2..]));
        Assert.HasCount(2, lines[1..^1].DistinctBy(cells => (cells[5], cells[6])));
        Assert.AreEqual("0", lines[^1][6]);

        using Table centers = Ml.Data.LoadTable(_folder.PathOf("centers.csv"));
        Assert.AreEqual("cluster,rows,support,area,level", string.Join(',', centers.Names()));
        CollectionAssert.AreEqual(new[] { 150.0, 150.0 }, centers.Numbers("rows"));
        Assert.AreEqual(100, centers.Numbers("area").Min(), 8);
        foreach (string phrase in new[] { "2 clusters in 301 rows", "used (2): area, level", "(class label): label",
            "(constant): unit", "seed 0" })
        {
            Assert.Contains(phrase, run.Out);
        }
    }

    [TestMethod]
    public void FormatAndThreadsDoNotChangeTheResult()
    {
        CliRun.Of("cluster", _folder.Write("in.csv", BlobsCsv()), "--out", _folder.PathOf("a.parquet"), "--threads", "1")
            .Succeeds();
        CliRun again = CliRun.Of("cluster", _folder.PathOf("a.parquet"), "--out", Rows, "--threads", "3").Succeeds();
        using Table rows = Ml.Data.LoadTable(Rows);
        Assert.AreEqual("area,level,input_cluster,input_confidence,cluster,confidence", string.Join(',', rows.Names()));
        CollectionAssert.AreEqual(rows.Numbers("input_cluster"), rows.Numbers("cluster"));
        CollectionAssert.AreEqual(rows.Numbers("input_confidence"), rows.Numbers("confidence"));
        Assert.Contains("kept as 'input_cluster'", again.Error);
    }

    [TestMethod]
    public void SeveralFilesAreCountedApart()
    {
        _folder.Write("a.tsv", BlobsCsv("area\tlevel", "{1}\t{2}", rows: 201));
        _folder.Write("b.tsv", BlobsCsv("Level,Area", "{2},{1}", rows: 100, seed: 2));
        CliRun.Of("cluster", _folder.PathOf("*.tsv"), "--out", Rows, "--counts", _folder.PathOf("counts.csv")).Succeeds();
        Assert.AreEqual("cluster,a.tsv,b.tsv\n1,101,50\n2,100,50\n", File.ReadAllText(_folder.PathOf("counts.csv")));
        Assert.StartsWith("file,area,level,cluster,confidence\na.tsv,", File.ReadAllText(Rows));
    }

    [TestMethod]
    public void AMostlyMissingColumnIsLeftRatherThanItsRows()
    {
        string text = BlobsCsv("area,level,rare,none", "{1},{2},,NaN") + "100,0,5,NaN\n";
        CliRun run = CliRun.Of("cluster", _folder.Write("in.csv", text), "--out", Rows).Succeeds();
        Assert.Contains("missing: rare, none", run.Error);
        Assert.DoesNotContain("not labelled", run.Out);
    }

    [TestMethod]
    public void AWeightIsNotAFeatureAndMayNotBeNegative()
    {
        string text = BlobsCsv("area,level,n", "{1},{2},1{3}");
        Assert.Contains(
            "(weight): n", CliRun.Of("cluster", _folder.Write("a.csv", text), "--out", Rows, "--weight", "N").Succeeds().Out);
        CliRun.Of("cluster", _folder.Write("b.csv", text + "1,2,-3\n"), "--out", Rows, "--weight", "n")
            .Fails(1, "line 302, column 'n'");
    }

    [TestMethod]
    public void ACofactorLeavesACsvsRowsAndCentresInItsUnits()
    {
        string input = _folder.Write("in.csv", BlobsCsv());
        CliRun.Of("cluster", input, "--out", Rows, "--cofactor", "50", "--centers", _folder.PathOf("centers.csv")).Succeeds();
        using Table centers = Ml.Data.LoadTable(_folder.PathOf("centers.csv"));
        Assert.AreEqual(160, centers.Numbers("area").Max(), 8);
        Assert.StartsWith(File.ReadAllLines(input)[1] + ",", File.ReadAllLines(Rows)[1]);
    }

    [TestMethod]
    [DataRow("area,level\n", "no rows")]
    [DataRow("name,kind\na,b\nc,d\n", "no measurements")]
    [DataRow("area,level\n1,2\n3,oops\n5,6\n", "line 3, column 'level': 'oops'")]
    public void BadInputExitsWithOneAndWritesNothing(string text, string phrase)
    {
        CliRun.Of("cluster", _folder.Write("in.csv", text), "--out", Rows).Fails(1, "in.csv", phrase);
        Assert.HasCount(1, Directory.GetFiles(_folder.Root));
    }

    [TestMethod]
    public void OutputsAreCheckedFirstAndCancellationWritesNothing()
    {
        string input = _folder.Write("in.csv", BlobsCsv());
        CliRun.Of("cluster", input, "--out", input).Fails(2, "is an input");
        CliRun.Of("cluster", input, "--out", Rows, "--centers", Rows).Fails(2, "two outputs");
        CliRun.Of("cluster", input, "--out", _folder.PathOf("rows.xlsx")).Fails(2, ".parquet");
        CliRun.Of("cluster", input, "--out", _folder.PathOf("no/rows.csv")).Fails(1, "does not exist");
        CliRun.Of("cluster", _folder.PathOf("absent.csv"), "--out", Rows).Fails(1, "no file");
        CliRun.Of(["cluster", input, "--out", Rows], new CancellationToken(true)).Fails(130, "Cancelled");
        Assert.AreEqual(BlobsCsv(), File.ReadAllText(Directory.GetFiles(_folder.Root).Single()));
    }

    [TestMethod]
    public void ARealFcsFileIsCompensatedAndTransformedAsItsPublishedTable()
    {
        CliRun run = CliRun.Of("cluster", SharedData.PathOf("formats/fcs/flowsom_68983.fcs"), "--out", Rows, "--columns",
            "CD3,CD19").Succeeds();
        Assert.Contains("compensated 11 channels by the file's spillover matrix; arcsinh with cofactor 150", run.Out);
        using Table rows = Ml.Data.LoadTable(Rows);
        using Table expected = Ml.Data.LoadTable(SharedData.PathOf("tables/cytometry/flowsom_68983.csv"));
        Assert.HasCount(7, expected.FeatureNames);
        foreach (string name in expected.FeatureNames)
        {
            double[] values = rows.Numbers(name == "NK1.1" ? "NK1/1" : name);
            Assert.HasCount(19225, values);
            Assert.IsLessThanOrEqualTo(1e-4, values.Zip(expected.Numbers(name), (ours, theirs) =>
                Math.Abs(ours - theirs)).Max(), name);
        }
    }
}
