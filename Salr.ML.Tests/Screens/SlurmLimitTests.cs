using System.Globalization;
using Salr.ML.Screens;
using Salr.ML.Screens.Executors.Slurm;
using Salr.ML.Tests.IO;

namespace Salr.ML.Tests.Screens;

/// <summary>What a private Slurm cannot show, as it has no accounting: a stand-in answers in Slurm's words.</summary>
[TestClass]
public sealed class SlurmLimitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow(1)]
    [DataRow(5)]
    public void ALimitOnSubmittedJobsOnlyMakesItWait(int mostJobs)
    {
        string[] tables = _folder.SmallTables();
        Screen.Run(tables, _folder.PathOf("out"), Options(new LimitedSlurm(_folder.PathOf("out"), mostJobs).Run));
        Screen.Run(tables, _folder.PathOf("local"));
        ScreenOutputs.AssertSame(_folder.PathOf("local"), _folder.PathOf("out"));
    }

    [TestMethod]
    public void AMachineWithoutSlurmSaysSoAndCanStillWriteTheScripts()
    {
        ScreenOptions options = Options((program, _) => SlurmCommands.Run(_folder.PathOf(program), []));
        string[] tables = _folder.SmallTables();
        TestTables.AssertRefused<IOException>(() => Screen.Run(tables, _folder.PathOf("out"), options), "sbatch was not found");
        Screen.DryRun(tables, _folder.PathOf("out"), options);
        Assert.Contains("--array=0-2", File.ReadAllText(_folder.PathOf("out/slurm/submit.sh")));
    }

    [TestMethod]
    [DataRow("", 1001)]
    [DataRow("MaxArraySize = 0", 1)]
    [DataRow("MaxArraySize = 5000\nSchedulerParameters = defer,max_array_tasks=300", 300)]
    [DataRow("MaxArraySize = 5000\nMaxJobCount = 10000", 1000)]
    public void ArraysFitTheClustersSettings(string settings, int widest) =>
        Assert.AreEqual(widest, SlurmQueue.WidestArray((_, _) => new CommandResult(0, settings, ""), arrays: 5));

    [TestMethod]
    [DataRow("FAILED None, PENDING DependencyNeverSatisfied, PENDING Dependency", true)]
    [DataRow("FAILED None, RUNNING None, PENDING Dependency", false)]
    [DataRow("COMPLETED None, PENDING Dependency", false)]
    public void JobsThatWaitForAFailedOneAreStuck(string jobs, bool isStuck) => Assert.AreEqual(
        isStuck, SlurmQueue.IsStuck(
            [.. jobs.Split(", ").Select(job => new QueuedJob("1", null, job.Split(' ')[0], job.Split(' ')[1]))]));

    [TestMethod]
    public void ArgumentsAreSplitAsAShellWouldAndNeverExpanded() => CollectionAssert.AreEqual(
        (string[])["-p", "a b", "--comment=$HOME \"x\"", "it's", "c d", ""],
        SbatchArguments.Parse("""  -p 'a b' --comment="$HOME \"x\"" "it's" c\ d '' """));

    private static ScreenOptions Options(RunCommand run) => new() { Shards = 3, Slurm = new(), RunCommand = run };

    /// <summary>Holds only so many jobs, and runs them in order when it is asked how they are.</summary>
    private sealed class LimitedSlurm(string folder, int mostJobs)
    {
        private readonly List<string[]> _queued = [];
        private int _submitted;

        public CommandResult Run(string program, IReadOnlyList<string> arguments)
        {
            if (program == "sbatch")
            {
                return Submit(arguments);
            }

            _queued.ForEach(task => Screen.RunTask(task));
            _queued.Clear();
            return new CommandResult(0, "", "");
        }

        private CommandResult Submit(IReadOnlyList<string> arguments)
        {
            // The script ends: KEY STEP INDEX WIDTH THREADS.
            string[] words = File.ReadAllLines(arguments[^1])[^1].Split(' ');
            int width = int.Parse(words[^2], CultureInfo.InvariantCulture);
            if (_queued.Count + width > mostJobs)
            {
                return new CommandResult(
                    1, "", "sbatch: error: QOSMaxSubmitJobPerUserLimit\nsbatch: error: Batch job submission failed");
            }

            Assert.AreEqual(_queued.Count > 0, arguments.Contains($"--dependency=afterok:{_submitted}"));
            _queued.AddRange(
                Enumerable.Range(0, width).Select(index => new[] { folder, words[^5], words[^4], $"{index}", $"{width}", "1" }));
            return new CommandResult(0, $"{++_submitted};cluster\n", "");
        }
    }
}
