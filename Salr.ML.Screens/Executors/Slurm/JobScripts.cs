using System.Text;
using Salr.ML.Screens.Stages;

namespace Salr.ML.Screens.Executors.Slurm;

/// <summary>
/// One step as a Slurm job. Of an array of some width, index i takes every task whose number leaves the remainder i, so any
/// number of shards fits in any array.
/// </summary>
internal sealed record StepJob(Step Step, int Width)
{
    public bool IsArray => Width > 1;

    /// <summary>The indices that have something to do.</summary>
    public int[] Indices() => [.. Step.Missing().Select(task => task % Width).Distinct().Order()];
}

/// <summary>
/// Writes the scripts, and the arguments that submit them. No path is in an #SBATCH line, which has no safe quoting.
/// </summary>
/// <param name="work">The screen.</param>
/// <param name="name">The name of every job.</param>
/// <param name="taskCommand">The words that start a task.</param>
/// <param name="given">The user's arguments to sbatch.</param>
internal sealed class JobScripts(ScreenWork work, string name, IReadOnlyList<string> taskCommand, string[] given)
{
    /// <summary>Writes a job's script, and gives the arguments of sbatch but for its dependency.</summary>
    public string[] Prepare(StepJob job)
    {
        string index = job.IsArray ? "\"$SLURM_ARRAY_TASK_ID\"" : "0";
        string logs = Path.Combine(work.Folder.Logs, job.Step.Name);
        string command = ShellWords.Join([.. taskCommand, work.Folder.Root, work.Key, job.Step.Name]);
        string script = Write($"{job.Step.Name}.sh", $$"""
            # One job of the step "{{job.Step.Name}}". Running it twice does no harm.
            exec >>{{ShellWords.Quote(logs + "-")}}{{index}}.log 2>&1
            cd {{ShellWords.Quote(Environment.CurrentDirectory)}} || exit 1
            exec {{command}} {{index}} {{job.Width}} "${SLURM_CPUS_ON_NODE:-1}"
            """);

        // Slurm's own messages, such as of a time limit, go to the same log. Its patterns have no way to write a backslash.
        string output = logs.Contains('\\')
            ? "/dev/null"
            : $"{logs.Replace("%", "%%", StringComparison.Ordinal)}-{(job.IsArray ? "%a" : "0")}.log";
        string[] array = job.IsArray ? [$"--array={Ranges(job.Indices())}"] : [];
        return
        [
            .. given, "--parsable", $"--job-name={name}", $"--output={output}", $"--error={output}", "--open-mode=append",
            "--kill-on-invalid-dep=yes", .. array, script,
        ];
    }

    /// <summary>Writes every job's script, and one that submits them all in order, whose path it gives.</summary>
    public string WriteSubmitter(IEnumerable<StepJob> jobs)
    {
        IEnumerable<string> submissions = jobs.Select((job, index) =>
            $"job=$(sbatch {(index == 0 ? "" : "--dependency=afterok:\"${job%%;*}\" ")}{ShellWords.Join(Prepare(job))})");
        return Write("submit.sh", $"""
            # Submits what is left of the screen. The command that wrote this, without --dry-run, then follows the jobs.
            set -e
            printf '%s\n' {name} {work.Key} >{ShellWords.Quote(work.Folder.Jobs)}
            {string.Join('\n', submissions)}
            echo "The last job is $job. To cancel them all: scancel --name={name}"
            """);
    }

    /// <summary>0, 1, 2, 5 becomes "0-2,5".</summary>
    private static string Ranges(int[] indices) => string.Join(',', indices.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private string Write(string file, string body)
    {
        Directory.CreateDirectory(work.Folder.Scripts);
        string path = Path.Combine(work.Folder.Scripts, file);
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes($"#!/bin/sh\n{body}\n")));
        return path;
    }
}
