using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Samples;
using Salr.ML.Screens.Inputs;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.Screens.ScreenOutputs;

namespace Salr.ML.Tests.Screens;

/// <summary>A screen gives what <c>salr cluster</c> gives, however it is divided.</summary>
[TestClass]
public sealed class ScreenResultTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void SavedModelsCompareByTheirValues()
    {
        string[] tables = _folder.SmallTables();
        string Fit(string table)
        {
            CliRun.Of(["cluster", table, "--out", _folder.PathOf("rows.csv"), "--model", _folder.PathOf("model.zip")]).Succeeds();
            return ModelContents(_folder.PathOf("model.zip"));
        }

        string first = Fit(tables[0]);
        for (int again = 0; again < 10; again++)
        {
            Assert.AreEqual(first, Fit(tables[0]));
        }

        Assert.Contains(".idv", Assert.ContainsSingle(Fit(tables[1]).Split('\n').Except(first.Split('\n'))));
    }

    [TestMethod]
    public void OneLongParquetFileIsSharedOutByRowGroup()
    {
        // More rows than a fit samples, so that every round runs, and with the paper's preset the one that bins.
        (float[][] rows, _) = Populations.SevenBalls().Take(41_000, seed: 1);
        rows[17][1] = float.NaN;
        string[] input = [WriteParquet(_folder.PathOf("cells.parquet"), rows, 4100), "--preset", "paper"];
        AssertLikeCluster(input, Run("five", input, shards: 5));
        long[] lengths = [.. Directory.GetFiles(_folder.PathOf("five/rows")).Select(RowsOf)];
        CollectionAssert.AreEqual(Enumerable.Repeat(8200L, 5).ToArray(), lengths);
    }

    [TestMethod]
    public void AFolderOfParquetKeepsItsPartitions()
    {
        foreach (int plate in Enumerable.Range(1, 3))
        {
            Directory.CreateDirectory(_folder.PathOf($"cells/plate=p{plate}"));
            WriteParquet(
                _folder.PathOf($"cells/plate=p{plate}/part.parquet"), Populations.SevenBalls().Take(100, plate).Rows, 50);
        }

        string[] input = [_folder.PathOf("cells"), "--sample", "plate"];
        AssertLikeCluster(input, Run("two", input, shards: 2));
    }

    [TestMethod]
    public void AnExperimentKeepsItsSamplesBatchesAndAbundance()
    {
        var experiment = SampleExperiment.Write(_folder.PathOf("donors"), rows: 150);
        string[] flags =
            ["--samples", experiment.Sheet, "--batch", "batch", "--group", "group", "--control", "control", "--seed", "3"];
        string five = Run("five", [_folder.PathOf("donors"), .. flags], shards: 5);
        AssertLikeCluster([.. experiment.Tables, .. flags, "--abundance", _folder.PathOf("abundance.csv")], five);
        Assert.AreEqual(File.ReadAllText(_folder.PathOf("abundance.csv")), File.ReadAllText(Path.Combine(five, "abundance.csv")));
        AssertSame(five, Run("one", [_folder.PathOf("donors"), .. flags, "--threads", "1"], shards: 1));
    }

    [TestMethod]
    public void SamplesThatSpanShardsAndWeightsAreKept()
    {
        // The notes make the text several blocks long.
        string note = new('n', 3000);
        string table =
            _folder.Write("wells.csv", "well,area,level,w,note\n" + string.Concat(TestTables.Blobs(900).Select((blob, row) =>
            FormattableString.Invariant($"A{1 + (row / 200)},{blob.Area},{blob.Level},{1 + (row % 3)},\"{note}\n,\"\n"))));
        string names = _folder.Write("names.csv", "node,name\n1,all cells\n");
        string[] input = [table, "--sample", "well", "--weight", "w", "--cofactor", "50", "--k", "2", "--names", names];
        AssertLikeCluster(input, Run("three", input, shards: 3));
        Assert.HasCount(3, Directory.GetFiles(_folder.PathOf("three/rows")));
    }

    [TestMethod]
    public void CytometryFilesAreCompensatedAndJoinedByName()
    {
        double[][] Events(int seed) =>
            [.. TestTables.Blobs(200, seed).Select(blob => new[] { blob.Area * 20, blob.Level * 200 })];
        string[] input =
        [
            _folder.Write(
                "a.fcs", new FcsBuilder(["FL1-A", "FL2-A"], Events(1)).With("$SPILLOVER", "2,FL1-A,FL2-A,1,0.1,0,1").Build()),
            _folder.Write(
                "b.fcs", new FcsBuilder(["FL1-A", "PE-A"], Events(2)).With("$SPILLOVER", "2,FL1-A,PE-A,1,0.2,0,1").Build()),
            "--rename", "PE-A=FL2-A",
        ];
        AssertLikeCluster(input, Run("two", input, shards: 2));
    }

    [TestMethod]
    public void APlateGivesWhatNucleiAndClusterGiveAndABadImageIsListed()
    {
        SyntheticPlate plate = SmallPlate.Write(_folder.PathOf("plate"));
        string bad = _folder.Write("plate/damage_B02_s9_w1.tif", "II*\0 cut short");
        _folder.Write("plate/damage_B02_s9_w2.tif", "II*\0 cut short");
        string[] images = [_folder.PathOf("plate"), "--channels", SyntheticPlate.Channels, "--measure", "foci"];
        string[] flags = ["--samples", plate.SampleSheet];
        string nuclei = _folder.PathOf("nuclei.parquet");
        CliRun.Of(["nuclei", .. images, "--out", nuclei, "--fields", _folder.PathOf("fields.csv")]).Fails(1, bad);

        string screen = _folder.PathOf("screen");
        CliRun run = CliRun.Of(["screen", .. images, .. flags, "--out", screen, "--shards", "3"]).Succeeds();
        Assert.Contains($"Skipped: {bad}", run.Error);
        Assert.StartsWith($"image,error\n{bad},", File.ReadAllText(Path.Combine(screen, "skipped.csv")).ReplaceLineEndings("\n"));
        Assert.AreEqual(File.ReadAllText(_folder.PathOf("fields.csv")), File.ReadAllText(Path.Combine(screen, "fields.csv")));
        AssertLikeCluster([nuclei, .. flags], screen);
        Assert.IsNotNull(Explorer.Pages.DataOf(File.ReadAllText(Path.Combine(screen, "explore.html"))).Gallery);

        // Neither other shards nor a mended plate make a field be measured twice.
        Dictionary<string, DateTime> Measured() => Directory.GetFiles(screen, "*.nuclei", SearchOption.AllDirectories)
            .ToDictionary(file => file, File.GetLastWriteTimeUtc);
        Dictionary<string, DateTime> before = Measured();
        Array.ForEach(Directory.GetFiles(_folder.PathOf("plate"), "*_s9_*"), File.Delete);
        Run("screen", [.. images, .. flags], shards: 2);
        CollectionAssert.AreEquivalent(before, Measured());
        Assert.HasCount(SmallPlate.Fields, before);
        File.Delete(before.Keys.First());
        Assert.Contains("Ran 2 of", CliRun.Of(["screen", .. images, .. flags, "--out", screen, "--shards", "2"]).Succeeds().Out);
        Assert.IsFalse(File.Exists(Path.Combine(screen, "skipped.csv")));
        Assert.AreEqual(Cells(_folder.PathOf("rows.parquet")), Cells(Path.Combine(screen, "rows")));
    }

    [TestMethod]
    [DataRow("5 5 5 5 5 5", 3, "0 2 4 6")]
    [DataRow("100 1 1 1 1", 3, "0 1 3 5")]
    [DataRow("1 1 1 1 4", 2, "0 4 5")]
    [DataRow("0 0 7", 8, "0 1 2 3")]
    public void ShardsAreBalancedBySize(string sizes, int shards, string starts) =>
        Assert.AreEqual(starts, string.Join(' ', Sharding.Divide([.. sizes.Split(' ').Select(long.Parse)], shards)));

    private static long RowsOf(string part)
    {
        using Table table = TestTables.Ml.Data.LoadTable(part);
        return table.GetRowCount().Value;
    }

    private string Run(string name, string[] input, int shards)
    {
        CliRun.Of(["screen", .. input, "--out", _folder.PathOf(name), "--shards", $"{shards}"]).Succeeds();
        return _folder.PathOf(name);
    }

    private void AssertLikeCluster(string[] input, string screen)
    {
        string[] tables = ["counts", "centers", "tree"];
        CliRun.Of([
            "cluster", .. input, "--out", _folder.PathOf("rows.parquet"), "--model", _folder.PathOf("model.zip"),
            .. tables.SelectMany(table => new[] { $"--{table}", _folder.PathOf($"{table}.csv") })]).Succeeds();
        foreach (string name in tables.Select(table => $"{table}.csv"))
        {
            Assert.AreEqual(File.ReadAllText(_folder.PathOf(name)), File.ReadAllText(Path.Combine(screen, name)), name);
        }

        Assert.IsTrue(Cells(_folder.PathOf("rows.parquet")) == Cells(Path.Combine(screen, "rows")), "The rows differ.");
        Assert.AreEqual(ModelContents(_folder.PathOf("model.zip")), ModelContents(Path.Combine(screen, "model.zip")));
    }
}
