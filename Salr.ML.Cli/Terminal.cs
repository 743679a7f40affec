namespace Salr.ML.Cli;

/// <summary>What a command may use of the outside world, so that tests can stand in for it.</summary>
/// <param name="Out">Takes the summary.</param>
/// <param name="Error">Takes progress and warnings.</param>
/// <param name="IsInteractive">Whether a person is watching <paramref name="Error"/>.</param>
/// <param name="Cancellation">Is set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive, CancellationToken Cancellation)
{
    public void Warn(string message) => Error.WriteLine($"warning: {message}");

    /// <summary>Starts a progress bar. Dispose of it before printing anything else.</summary>
    public ProgressBar StartProgress() => new(IsInteractive ? Error : TextWriter.Null);
}
