using System.Text.Json;
using Salr.ML.Cli.Screens;
using Salr.ML.Screens;
using Salr.ML.Screens.Executors.Slurm;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.Screens.ScreenOutputs;

namespace Salr.ML.Tests.Screens;

/// <summary>Reruns, faults and mistakes, on one machine.</summary>
[TestClass]
public sealed class ScreenFolderTests : IDisposable
{
    private static readonly ScreenOptions s_three = new() { Shards = 3 };

    private readonly ScratchFolder _folder = new();
    private readonly string[] _tables;

    public ScreenFolderTests() => _tables = _folder.SmallTables();

    private string Out => _folder.PathOf("out");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void ARerunDoesOnlyWhatIsMissingOrChanged()
    {
        const string Fitting = "summarise1 3, fit1 1, summarise2 3, fit2 1, summarise3 3, fit3 1, label 3, gather 1";
        Assert.AreEqual($"survey 3, merge 1, {Fitting}", Run().Steps.Work());
        Assert.IsEmpty(Directory.GetDirectories(Path.Combine(Out, "work", "steps"), "summarise*"));
        Assert.AreEqual("", Run(s_three with { NumberOfThreads = 1 }).Steps.Work());
        File.Delete(Path.Combine(Out, "tree.csv"));
        Assert.AreEqual("gather 1", Run().Steps.Work());
        File.WriteAllText(Path.Combine(Out, "rows", "part-00001.parquet"), "cut short");
        Assert.AreEqual("label 1, gather 1", Run().Steps.Work());

        string names = _folder.Write("names.csv", "node,name\n1,cells\n");
        Assert.AreEqual("label 3, gather 1", Run(s_three with { Fit = new() { NamesFile = names } }).Steps.Work());
        Assert.AreEqual(Fitting, Run(s_three with { Fit = new() { Trainer = new() { NumberOfClusters = 1 } } }).Steps.Work());

        File.AppendAllText(_tables[2], "100,0\n");
        Assert.AreEqual(241, Run(new() { Shards = 2 }).Model.Clusters.Sum(cluster => cluster.Rows));
        AssertUnbroken();
    }

    [TestMethod]
    public void TheFolderRecordsItsFormatOptionsAndInputs()
    {
        Run(s_three with { Fit = new() { Trainer = new() { Seed = 7 } } });
        string path = Path.Combine(Out, "screen.json");
        using var record = JsonDocument.Parse(File.ReadAllText(path));
        JsonElement root = record.RootElement;
        Assert.IsTrue(root.GetProperty("finished").GetBoolean());
        Assert.AreEqual(7, root.GetProperty("options").GetProperty("fit").GetProperty("trainer").GetProperty("seed").GetInt32());
        CollectionAssert.AreEqual(_tables, root.GetProperty("inputs").Deserialize<string[]>());

        File.WriteAllText(path, File.ReadAllText(path).Replace("\"format\": 1", "\"format\": 2", StringComparison.Ordinal));
        Tool().Fails(1, "format version 2", "Upgrade");
    }

    [TestMethod]
    public void ACancelledRunKeepsTheEarlierResultsAndGoesOnWhereItStopped()
    {
        Run(s_three with { Fit = new() { Trainer = new() { NumberOfClusters = 1 } } });
        string earlier = Cells(Path.Combine(Out, "rows"));
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Screen.Run(_tables, Out, s_three, On("gather", stop.Cancel), stop.Token));
        Assert.AreEqual(earlier, Cells(Path.Combine(Out, "rows")));
        Assert.AreEqual("gather 1", Run().Steps.Work());
        AssertUnbroken();
    }

    [TestMethod]
    public void ASecondRunOnTheFolderIsTurnedAway()
    {
        CliRun second = null;
        Screen.Run(_tables, Out, s_three, On("gather", () => second ??= Tool("--k", "1")));
        second.Fails(1, "Another run");
        AssertUnbroken();
    }

    [TestMethod]
    public void ATaskMayRunTwiceButNotForAnotherRun()
    {
        Run();
        string key = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(Out, "screen.json"))).GetProperty(
            "key").GetString();
        foreach (string step in new[] { "survey", "merge", "label", "gather" })
        {
            File.Delete(Path.Combine(Directory.GetDirectories(Path.Combine(Out, "work", "steps"), $"{step}-*").Single(), "0"));
            CliRun.Of("screen-task", Out, key, step, "0", "3", "1").Succeeds();
        }

        Assert.AreEqual("", Run().Steps.Work());
        AssertUnbroken();
        Run(new() { Shards = 2 });
        CliRun.Of("screen-task", Out, key, "label", "0", "3", "1").Fails(1, "other inputs or options");
    }

    [TestMethod]
    public void AFailedTaskIsNamedWithItsLog()
    {
        // A file's columns are typed by its first rows, so this is not met until the tasks read it.
        _folder.Write("plate2.csv", TestTables.BlobsCsv(rows: 40_000) + "100,oops\n101,0\n");
        string log = Path.Combine(Out, "logs", "survey-1.log");
        Tool().Fails(1, "Task survey-1 failed", "plate2.csv, line 40002, column 'level': 'oops'", log);
        Assert.Contains("'oops'", File.ReadAllText(log));
        Assert.IsFalse(Path.Exists(Path.Combine(Out, "rows")));
    }

    [TestMethod]
    public void DamagedWorkIsMadeAgain()
    {
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Screen.Run(_tables, Out, s_three, On("fit1", stop.Cancel), stop.Token));
        File.WriteAllText(
            Path.Combine(Directory.GetDirectories(Path.Combine(Out, "work", "steps"), "summarise1-*").Single(), "2"), "");
        Tool().Fails(1, "damaged", "makes it again");
        Assert.StartsWith("summarise1 1, fit1 1", Run().Steps.Work());
        AssertUnbroken();
    }

    [TestMethod]
    public void AKilledRunIsFinishedByTheNext()
    {
        using (var tool = new RunningTool(["screen", .. _tables, "--out", Out, "--shards", "3"]))
        {
            tool.AwaitLine("fit1");
            tool.Kill();
        }

        Assert.DoesNotContain("survey", Run().Steps.Work());
        AssertUnbroken();
    }

    [TestMethod]
    public void AFullDiskFailsATaskAndLosesNothing()
    {
        // The small disk is mounted where only this shell sees it. It fills early, then with the last files, and then not at all.
        const string Script = """
            disk=$1 copy=$2 unbroken=$3; shift 3
            mount -t tmpfs -o size=48k tmpfs "$disk"
            for room in $(($(find "$unbroken" -type f -printf '(%s+4095)/4096*4096+')0 - 12288)) 64m; do
              "$@" --out "$disk/out"; echo "exit $? $(ls "$disk/out" | grep -c -e model.zip -e rows)"
              mount -o remount,size=$room "$disk"
            done
            "$@" --out "$disk/out" && cp -a "$disk/out" "$copy"
            """;
        string disk = Directory.CreateDirectory(_folder.PathOf("disk")).FullName;
        if (SlurmCommands.Run("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", disk]).ExitCode != 0)
        {
            Assert.Inconclusive("Skipped: this machine lets no test mount a small disk of its own.");
        }

        string unbroken = _folder.PathOf("unbroken");
        Screen.Run(_tables, unbroken, s_three);
        string[] tool = [.. TaskCommand.Tool, "screen", .. _tables, "--shards", "3"];
        CommandResult run = SlurmCommands.Run("unshare", ["-rm", "sh", "-c", Script, "sh", disk, Out, unbroken, .. tool]);
        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.StartsWith("exit 1 0\nexit 1 0\n", run.Output);
        Assert.Contains("Task gather-0 failed: The disk is full", run.Error);
        AssertSame(unbroken, Out);
    }

    [TestMethod]
    [DataRow("--sbatch --mem=2G", 2, "--executor slurm")]
    [DataRow("--executor slurm --sbatch --array=1-9", 2, "cannot hold --array")]
    [DataRow("--executor slurm --sbatch short", 2, "not 'short'")]
    [DataRow("--executor pbs", 2, "slurm")]
    [DataRow("--shards 10001", 2, "--shards")]
    [DataRow("--columns aera", 2, "area")]
    [DataRow("--abundance {out}.csv", 2, "--control")]
    [DataRow("--counts {out}/tree.csv", 2, "the screen's own")]
    [DataRow("--samples {out}.csv", 1, "out.csv")]
    [DataRow("{out}.tif", 1, "no file or folder")]
    public void AMistakeIsFoundBeforeAnyTaskStarts(string line, int exitCode, string phrase)
    {
        Tool([.. line.Split(' ').Select(word => word.Replace("{out}", Out, StringComparison.Ordinal))]).Fails(exitCode, phrase);
        Assert.IsFalse(Directory.Exists(Path.Combine(Out, "logs")));
    }

    [TestMethod]
    public void FilesThatAreNotTheScreensAreNeverReplaced()
    {
        Directory.CreateDirectory(Out);
        string own = _folder.Write("out/counts.csv", "mine");
        Tool().Fails(1, "not from salr screen");
        CliRun.Of("screen", own, "--out", Out).Fails(2, "is an input");
        CliRun.Of("screen", _tables[0], _folder.Write("field.tif", ""), "--out", Out).Fails(2, "images or of tables");
        Assert.AreEqual("mine", File.ReadAllText(own));
    }

    [TestMethod]
    public void EveryFlagOfClusterAndNucleiIsTakenAndOutputsAreCopied()
    {
        var terminal = new Salr.ML.Cli.Terminal(TextWriter.Null, TextWriter.Null, IsInteractive: false, default);
        IEnumerable<string> flags = Salr.ML.Cli.Tables.ClusterCommand.Create(terminal).Options
            .Concat(Salr.ML.Cli.Nuclei.NucleiCommand.Create(terminal).Options)
            .Select(option => option.Name);
        Assert.IsEmpty(flags.Except(ScreenCommand.Create(terminal).Options.Select(option => option.Name)));

        (string counts, string page, string report) =
            (_folder.PathOf("n.tsv"), _folder.PathOf("p.html"), Path.Combine(Out, "r.html"));
        Tool("--counts", counts, "--explore", page, "--report", report, "--tree", Path.Combine(Out, "tree.csv")).Succeeds();
        Assert.AreEqual(File.ReadAllText(Path.Combine(Out, "counts.csv")), File.ReadAllText(counts).Replace('\t', ','));
        Assert.AreEqual(File.ReadAllText(Path.Combine(Out, "explore.html")), File.ReadAllText(page));
        Assert.Contains("240 rows", File.ReadAllText(report));
    }

    private ScreenResult Run(ScreenOptions options = null) => Screen.Run(_tables, Out, options ?? s_three);

    private CliRun Tool(params string[] flags) =>
        CliRun.Of(["screen", .. _tables, .. flags, "--out", Out, .. flags.Contains("--shards") ? [] : new[] { "--shards", "3" }]);

    private void AssertUnbroken()
    {
        Screen.Run(_tables, _folder.PathOf("unbroken"), new() { Shards = 1 });
        AssertSame(_folder.PathOf("unbroken"), Out);
    }
}
