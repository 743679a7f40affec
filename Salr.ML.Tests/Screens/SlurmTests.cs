using Salr.ML.Cli.Screens;
using Salr.ML.Imaging;
using Salr.ML.Screens;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.Screens.ScreenOutputs;

namespace Salr.ML.Tests.Screens;

/// <summary>Screens on a real Slurm, whose arrays hold two tasks at most, and which has no sacct.</summary>
[TestClass]
public sealed class SlurmTests : IDisposable
{
    private const string Awkward = "50% of $HOME's \"cells\" `id` %j";

    private static readonly Lazy<PrivateSlurm> s_slurm = new(() => new PrivateSlurm("MaxArraySize=2"));

    private readonly ScratchFolder _folder = new();

    private static PrivateSlurm Slurm => s_slurm.Value;

    private string Out => _folder.PathOf($"out {Awkward}");

    private string Unbroken => _folder.PathOf("unbroken");

    private string JobName => File.ReadAllLines(Path.Combine(Out, "work", "jobs"))[0];

    [ClassCleanup]
    public static void StopSlurm()
    {
        if (s_slurm.IsValueCreated)
        {
            Slurm.Dispose();
        }
    }

    [TestInitialize]
    public void RequireSlurm() => Needs.Require(PrivateSlurm.IsInstalled, "Slurm is not installed.");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TablesGiveTheLocalResultsThoughTheDriverIsKilled()
    {
        Directory.CreateDirectory(_folder.PathOf(Awkward));
        string[] tables = [.. Enumerable.Range(1, 3).Select(plate =>
            _folder.Write($"{Awkward}/plate {plate}.csv", TestTables.BlobsCsv(rows: 80, seed: plate)))];
        string[] command = OnSlurm(tables, "--partition=main --comment='two words'");
        using (var driver = new RunningTool(command, Slurm))
        {
            driver.AwaitLine("Step ");
            driver.Kill();
        }

        string name = JobName;
        Assert.Contains("two words", Slurm.Ask("squeue", $"--name={name}", "--format=%k"));
        Tool([.. command, "--k", "1"]).Fails(1, "other inputs or options", $"scancel --name={name}");

        // The jobs go on by themselves, and the next run only follows them.
        Assert.Contains("Ran 0 of", Tool(command).Succeeds().Out);
        Assert.Contains("survey-2 finished", File.ReadAllText(Path.Combine(Out, "logs", "survey-0.log")));
        Screen.Run(tables, Unbroken);
        AssertSame(Unbroken, Out);
    }

    [TestMethod]
    public void ImagesGiveTheLocalResultsFromTheScriptsOfADryRun()
    {
        SyntheticPlate plate = SmallPlate.Write(_folder.PathOf(Awkward));
        string[] input = [_folder.PathOf(Awkward), "--channels", SyntheticPlate.Channels, "--samples", plate.SampleSheet];

        // The value starts like a flag of the tool's own.
        string[] command = OnSlurm(input, "--exclude= --comment=dry", shards: 1);
        Assert.Contains("submitted nothing", Tool([.. command, "--dry-run"]).Succeeds().Out);
        Assert.DoesNotContain("dry", Slurm.Ask("squeue", "--states=all", "--format=%k"));

        Slurm.Ask("sh", Path.Combine(Out, "slurm", "submit.sh"));
        CliRun.Of(["screen", .. input, "--out", Unbroken]).Succeeds();
        Assert.Contains("Ran 0 of", Tool(command).Succeeds().Out);
        AssertSame(Unbroken, Out);
    }

    [TestMethod]
    public void AKilledTaskIsNamedAndOnlyItRunsAgain()
    {
        string[] tables = AlmostFinished();
        string[] killsOne =
            ["sh", "-c", """case "$*" in *" label 1 "*) kill -KILL $$;; esac; exec "$@" """, "sh", .. TaskCommand.Words];
        TestTables.AssertRefused<IOException>(
            () => Screen.Run(tables, Out, Options(killsOne)), "Task label-1 failed", Path.Combine(Out, "logs", "label-1.log"));
        Assert.IsFalse(File.Exists(Path.Combine(Out, "model.zip")));
        Assert.AreEqual("label 1, gather 1", Screen.Run(tables, Out, Options(TaskCommand.Words)).Steps.Work());
        AssertSame(Unbroken, Out);
    }

    [TestMethod]
    public void ACancelledArrayEndsTheRunAndLeavesNoJobPending()
    {
        string[] tables = AlmostFinished();
        string name = null;
        IProgress<SalrProgress> cancelling = On("label", () =>
        {
            if (name is null)
            {
                name = JobName;
                Slurm.Ask(
                    "scancel", Slurm.Ask("squeue", "--noheader", $"--name={name}", "--format=%F", "--sort=i").Split('\n')[0]);
            }
        });
        TestTables.AssertRefused<IOException>(
            () => Screen.Run(tables, Out, Options(["sh", "-c", "exec sleep 600"]), cancelling), "Task label-0", "cancelled");
        Assert.AreEqual("", Slurm.Ask("squeue", "--noheader", $"--name={name}"));
        Screen.Run(tables, Out, new() { Shards = 3 });
        AssertSame(Unbroken, Out);
    }

    [TestMethod]
    public void AnInterruptCancelsOurJobsAndNoOthers()
    {
        string other = Slurm.Ask("sbatch", "--parsable", "--hold", "--job-name=salr-other", "--output=/dev/null", "--wrap=true");
        using var driver = new RunningTool(OnSlurm(_folder.SmallTables(), "--hold"), Slurm);
        driver.AwaitLine("queued (JobHeldUser)");
        string name = JobName;
        driver.Interrupt();
        driver.Finish().Fails(130, "run the same command again");
        Assert.AreEqual("", Slurm.Ask("squeue", "--noheader", $"--name={name}"));
        Assert.AreEqual("PENDING", Slurm.Ask("squeue", "--noheader", $"--jobs={other}", "--format=%T"));
    }

    [TestMethod]
    public void ARefusalIsPassedOn() => TestTables.AssertRefused<IOException>(
        () => Screen.Run(_folder.SmallTables(), Out, Options(TaskCommand.Words, "--partition=nowhere")), "refused", "nowhere");

    private static ScreenOptions Options(string[] taskCommand, string sbatch = "") =>
        new() { Shards = 3, Slurm = new() { Arguments = sbatch, TaskCommand = taskCommand }, RunCommand = Slurm.Run };

    private static CliRun Tool(string[] arguments)
    {
        using var tool = new RunningTool(arguments, Slurm);
        return tool.Finish();
    }

    private string[] OnSlurm(string[] input, string sbatch, int shards = 3) =>
        ["screen", .. input, "--out", Out, "--shards", $"{shards}", "--executor", "slurm", "--sbatch", sbatch];

    /// <summary>Does all but the labelling in this process, which spares starting a dozen others.</summary>
    private string[] AlmostFinished()
    {
        string[] tables = _folder.SmallTables();
        Screen.Run(tables, Unbroken);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => Screen.Run(tables, Out, new() { Shards = 3 }, On("label", stop.Cancel), stop.Token));
        return tables;
    }
}
