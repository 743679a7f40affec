using System.Diagnostics;
using Salr.ML.Cli.Screens;
using Salr.ML.Screens.Executors.Slurm;

namespace Salr.ML.Tests.Screens;

/// <summary>The tool in a process of its own, which a test can interrupt or kill.</summary>
internal sealed class RunningTool : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly Timer _deadline;
    private readonly List<string> _said = [];

    /// <param name="arguments">The command line.</param>
    /// <param name="slurm">The Slurm that it is to use, if any.</param>
    public RunningTool(string[] arguments, PrivateSlurm slurm = null)
    {
        string[] words = [.. TaskCommand.Tool, .. arguments];
        var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["SLURM_CONF"] = slurm?.Settings;

        // Profiling for the optimiser is wasted on runs this short. The jobs inherit the setting.
        start.Environment["DOTNET_TieredPGO"] = "0";
        _process = Process.Start(start);
        _output = _process.StandardOutput.ReadToEndAsync();
        _deadline = new Timer(_ => _process.Kill(), null, TimeSpan.FromMinutes(10), Timeout.InfiniteTimeSpan);
    }

    /// <summary>Waits for a line of progress.</summary>
    public void AwaitLine(string phrase)
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            _said.Add(line);
            if (line.Contains(phrase, StringComparison.Ordinal))
            {
                return;
            }
        }

        Assert.Fail($"It ended without saying '{phrase}':\n{string.Join('\n', _said)}");
    }

    /// <summary>
    /// Asks it to stop. A shell's background job ignores Ctrl-C's own signal, and the tool treats this one alike.
    /// </summary>
    public void Interrupt() => Assert.AreEqual(0, SlurmCommands.Run("sh", ["-c", $"kill -TERM {_process.Id}"]).ExitCode);

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public Cli.CliRun Finish()
    {
        _said.Add(_process.StandardError.ReadToEnd());
        _process.WaitForExit();
        return new Cli.CliRun(_process.ExitCode, _output.Result, string.Join('\n', _said));
    }

    public void Dispose()
    {
        _deadline.Dispose();
        Kill();
        _process.Dispose();
    }
}
