using Salr.ML.Cli;

namespace Salr.ML.Tests.Cli;

/// <summary>One run of the command line, in this process.</summary>
internal sealed record CliRun(int ExitCode, string Out, string Error)
{
    public static CliRun Of(params string[] arguments) => Of(arguments, CancellationToken.None);

    public static CliRun Of(string[] arguments, CancellationToken cancellation)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int exitCode = Program.Run(arguments, new Terminal(output, error, IsInteractive: false, cancellation));
        return new CliRun(exitCode, output.ToString(), error.ToString());
    }

    public CliRun Succeeds()
    {
        Assert.AreEqual(0, ExitCode, Error);
        return this;
    }

    public void Fails(int exitCode, params string[] phrases)
    {
        Assert.AreEqual(exitCode, ExitCode, Error);
        foreach (string phrase in phrases)
        {
            Assert.Contains(phrase, Error);
        }
    }
}
