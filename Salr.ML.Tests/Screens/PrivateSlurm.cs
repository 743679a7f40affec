using Salr.ML.Screens.Executors.Slurm;

namespace Salr.ML.Tests.Screens;

/// <summary>A real Slurm of one node, started for the tests alone. No test ever speaks to any other.</summary>
internal sealed class PrivateSlurm : IDisposable
{
    private static readonly string[] s_programs = ["slurmctld", "slurmd", "munged", "sbatch"];

    private readonly ScratchFolder _folder = new();

    /// <param name="settings">Lines to add to slurm.conf.</param>
    public PrivateSlurm(params string[] settings)
    {
        CommandResult started = SlurmCommands.Run(Script, ["start", _folder.Root, .. settings]);
        Assert.AreEqual(0, started.ExitCode, started.Error);
        Settings = started.Output.Trim();
    }

    public static bool IsInstalled => OperatingSystem.IsLinux() && s_programs.All(program =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Any(
            folder => File.Exists(Path.Combine(folder, program))));

    /// <summary>The value of SLURM_CONF.</summary>
    public string Settings { get; }

    private static string Script
    {
        get
        {
            var checkout = new DirectoryInfo(AppContext.BaseDirectory);
            while (!File.Exists(Path.Combine(checkout.FullName, "Salr.ML.sln")))
            {
                checkout = checkout.Parent;
            }

            return Path.Combine(checkout.FullName, "scripts", "private-slurm");
        }
    }

    public CommandResult Run(string program, IReadOnlyList<string> arguments) =>
        SlurmCommands.Run(program, arguments, new Dictionary<string, string> { ["SLURM_CONF"] = Settings });

    /// <summary>Runs a command that must succeed, and gives its output.</summary>
    public string Ask(string program, params string[] arguments)
    {
        CommandResult result = Run(program, arguments);
        Assert.AreEqual(0, result.ExitCode, result.Error);
        return result.Output.Trim();
    }

    public void Dispose()
    {
        CommandResult stopped = SlurmCommands.Run(Script, ["stop", _folder.Root]);
        Assert.AreEqual(0, stopped.ExitCode, stopped.Error);
        _folder.Dispose();
    }
}
