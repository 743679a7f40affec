using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Experiments;

[TestClass]
public sealed class ExperimentCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Rows => _folder.PathOf("rows.csv");

    private string Model => _folder.PathOf("model.zip");

    private string Abundance => _folder.PathOf("abundance.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TheChangedPopulationIsFoundAcrossBatchesAndPredictRepeatsIt()
    {
        var files = SampleExperiment.Write(_folder.Root, rows: 1000);
        string[] design =
        [
            .. files.Tables, "--samples", files.Sheet, "--batch", "batch", "--group", "group", "--control", "control",
            "--out", Rows,
        ];
        string report = _folder.PathOf("report.html");

        CliRun run = CliRun.Of(["cluster", .. design, "--abundance", Abundance, "--model", Model, "--report", report]).Succeeds();

        Assert.AreEqual("", run.Error);
        Assert.Contains("12 samples in 2 batches. Groups: control (6), treated (6).", run.Out);
        Assert.Contains("1 cluster differs in share from 'control'", File.ReadAllText(report).Replace("&#39;", "'"));
        Assert.Contains("share of each cluster", File.ReadAllText(report));
        Assert.AreEqual("cluster,group,control_share,share,log2_fold,p,p_adjusted", File.ReadLines(Abundance).First());
        AssertChangeIsThatOfTheRowsWritten();

        (string rows, string abundance) = (File.ReadAllText(Rows), File.ReadAllText(Abundance));
        CliRun.Of(["predict", .. design, "--abundance", Abundance, "--model", Model, "--threads", "1"]).Succeeds();
        Assert.AreEqual((rows, abundance), (File.ReadAllText(Rows), File.ReadAllText(Abundance)));
        CliRun.Of(["cluster", .. design, "--threads", "3"]).Succeeds();
        Assert.AreEqual(rows, File.ReadAllText(Rows));

        Assert.Contains(
            "Add --batch batch", CliRun.Of("predict", files.Tables[7], "--model", Model, "--out", Rows).Succeeds().Error);
        using Table first = Ml.Data.LoadTable(files.Tables[0]);
        Assert.HasCount(6, Ml.Model.Load(Model, out _).Transform(first).GetColumn<uint>("PredictedLabel").Distinct());
    }

    [TestMethod]
    public void PredictAlignsANewBatchToAModelOfOne()
    {
        var files = SampleExperiment.Write(_folder.Root, rows: 2000);
        Assert.AreEqual(
            "", CliRun.Of("cluster", files.Tables[0], files.Tables[1], "--model", Model, "--out", Rows).Succeeds().Error);
        double Confidence(params string[] flags)
        {
            CliRun.Of(["predict", files.Tables[7], "--model", Model, "--out", Rows, .. flags]).Succeeds();
            using Table rows = Ml.Data.LoadTable(Rows);
            return rows.Numbers("confidence").Average();
        }

        Assert.IsGreaterThan(Confidence(), Confidence("--batch", "file"));
        using Table aligned = Ml.Data.LoadTable(Rows);
        Assert.IsGreaterThan(0.998, Purity(aligned));
    }

    [TestMethod]
    public void AnUncorrectedBatchEffectIsNoticed()
    {
        var files = SampleExperiment.Write(_folder.Root, rows: 1000);
        CliRun run = CliRun.Of("cluster", files.Tables[0], files.Tables[6], "--out", Rows).Succeeds();
        Assert.Contains("a batch effect is likely: donor01.csv and donor07.csv", run.Error);
    }

    [TestMethod]
    public void ASheetJoinsWellsAndItsColumnsAreNeverClusteredOn()
    {
        string input = _folder.Write("in.csv", BlobsCsv("well,area,level,dose", "A0{3},{1},{2},{0}.5").Replace("A00", "B02"));
        string sheet = _folder.Write("sheet.csv", "well,dose,note,cluster\nb2,0,=cmd(),x\nA1,2.5,\"a, b\",y\n");
        string counts = _folder.PathOf("counts.csv");

        CliRun run = CliRun.Of(
            "cluster", input, "--samples", sheet, "--group", "dose", "--control", "0", "--out", Rows, "--counts", counts,
            "--abundance", Abundance).Succeeds();

        Assert.Contains("Columns used (2): area, level", run.Out);
        Assert.Contains("at least 2 samples", run.Error);
        string[] lines = File.ReadAllLines(Rows);
        Assert.AreEqual("well,area,level,input_dose,dose,note,input_cluster,cluster,confidence", lines[0]);
        Assert.Contains(",1.5,0,'=cmd(),x,", lines[1]);
        Assert.Contains(",2.5,2.5,\"a, b\",y,", lines[2]);
        Assert.AreEqual("cluster,B02,A01", File.ReadLines(counts).First());
        Assert.IsTrue(File.ReadLines(Abundance).Skip(1).All(line => line.EndsWith(",,", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void AChannelThatNumbersTheSamplesIsReadAsTheFileHasIt()
    {
        double[][] events =
            [.. Blobs(300).Select((blob, row) => new[] { 50 * blob.Area, 500 * blob.Level, 1000 * (1 + (row / 100)) })];
        using Table table =
            Ml.Data.LoadTable(_folder.Write("joined.fcs", new FcsBuilder(["FL1-A", "FL2-A", "Donor"], events).Build()));
        using ClusteredTable clustered =
            Ml.Clustering.FitTable(table, new TableFitOptions { Experiment = new() { SampleColumn = "donor" } });

        clustered.Save(new TableOutputs { Rows = Rows });

        CollectionAssert.AreEqual(new[] { "FL1-A", "FL2-A" }, clustered.Model.FeatureNames.ToArray());
        Assert.AreEqual(
            "1000:0,50,50 2000:0,50,50 3000:0,50,50",
            string.Join(' ', clustered.CountSamples().Select(sample => $"{sample.Name}:{string.Join(',', sample.Counts)}")));
        Assert.IsGreaterThan(1000, SalrPlots.Shares(clustered).ToPng().Length);
    }

    [TestMethod]
    public void ASmallSampleBesideAHugeOneKeepsItsPopulations()
    {
        // The small sample lies amid the huge one's rows, so that rarity does not bring it into the fit.
        var random = new SeededRandom(1);
        string Cloud(int rows, Func<int, double> center, double deviation) =>
            "a,b\n" + string.Concat(Enumerable.Range(0, rows).Select(row =>
                FormattableString.Invariant(
                    $"{center(row) + (deviation * random.NextGaussian()):F3},{deviation * random.NextGaussian():F3}\n")));
        using Table table = Ml.Data.LoadTable(
            _folder.Write("huge.csv", Cloud(600_000, row => row % 2 * 20, 1)),
            _folder.Write("small.csv", Cloud(120, row => 8 + (row % 2 * 4), 0.3)));

        using ClusteredTable clustered = Ml.Clustering.FitTable(table);

        CollectionAssert.AreEqual(new long[] { 0, 0, 0, 60, 60 }, clustered.CountRows()[1].ToArray());
        Assert.IsNull(clustered.Model.Options.ExampleWeightColumnName);
    }

    [TestMethod]
    public void FlagsThatCannotWorkAreRefusedAndIdleOnesAreNamed()
    {
        string input = _folder.Write("in.csv", BlobsCsv("kind,area,level", "k{3},{1},{2}"));
        string sheet = _folder.Write("sheet.csv", "file,day\nin,\n");
        CliRun Cluster(params string[] flags) => CliRun.Of(["cluster", input, "--out", Rows, .. flags]);

        Cluster("--abundance", Abundance, "--group", "kind").Fails(2, "needs --group COLUMN and --control VALUE");
        Cluster("--control", "k0").Fails(2, "no --group");
        Cluster("--batch", "day").Fails(2, "--batch: there is no column 'day'", "--batch file");
        Cluster("--group", "kind", "--control", "k0").Fails(1, "'in.csv' has rows in several groups", "--sample");
        Cluster("--samples", sheet, "--batch", "day").Fails(1, "'in.csv' have no value in 'day'");
        Cluster("--samples", sheet, "--counts", sheet).Fails(2, "is an input");
        Cluster(sheet, "--samples", sheet).Fails(2, "also among the tables");
        Assert.IsFalse(File.Exists(Rows));

        string idle = Cluster("--batch", "file", "--no-compensate", "--model", Model).Succeeds().Error;
        Assert.Contains("--batch has no effect", idle);
        Assert.Contains("--no-compensate has no effect", idle);
        idle = CliRun.Of("predict", input, "--model", Model, "--out", Rows, "--columns", "area", "--k", "2", "--resolution", "2")
            .Succeeds().Error;
        Assert.Contains("--columns and --exclude have no effect", idle);
        Assert.Contains("--resolution has no effect", idle);
        idle = CliRun.Of("predict", input, "--model", Model, "--out", _folder.PathOf("rows.fcs"), "--resolution", "1.01").Error;
        Assert.Contains("1.01 had no effect", idle);
        idle = CliRun.Of("predict", _folder.PathOf("rows.fcs"), "--model", Model, "--out", Rows, "--separator", ";").Error;
        Assert.Contains("--separator has no effect", idle);
    }

    /// <summary>The share of the rows whose cluster is the commonest one of their true population.</summary>
    private static double Purity(Table rows) => rows.Texts("truth").Zip(rows.Numbers("cluster"))
        .GroupBy(row => row.Second).Sum(cluster => cluster.CountBy(row => row.First).Max(truth => truth.Value))
        / (double)rows.Texts("truth").Length;

    private void AssertChangeIsThatOfTheRowsWritten()
    {
        using Table rows = Ml.Data.LoadTable(Rows);
        using Table changes = Ml.Data.LoadTable(Abundance);
        double[] clusters = rows.Numbers("cluster");
        Assert.AreEqual(6, clusters.Max());
        Assert.IsGreaterThan(0.998, Purity(rows));
        double activated = clusters[Array.IndexOf(rows.Texts("truth"), "activated CD8 T")];
        int line = Array.IndexOf(changes.Numbers("cluster"), activated);
        double ShareIn(string group) =>
            clusters.Zip(rows.Texts("group")).Where(row => row.Second == group).Average(row => row.First == activated ? 1.0 : 0);
        double TrueRows(string group) =>
            rows.Texts("truth").Zip(rows.Texts("group")).Count(row => row == ("activated CD8 T", group));

        Assert.AreEqual(ShareIn("control"), changes.Numbers("control_share")[line], 1e-12);
        Assert.AreEqual(ShareIn("treated"), changes.Numbers("share")[line], 1e-12);
        Assert.AreEqual(Math.Log2(TrueRows("treated") / TrueRows("control")), changes.Numbers("log2_fold")[line], 0.05);
        Assert.IsLessThan(0.01, changes.Numbers("p_adjusted")[line]);
    }
}
