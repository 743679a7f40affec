using System.Diagnostics;

namespace Salr.ML.Tests.Plots;

/// <summary>The headless browser on the PATH.</summary>
internal sealed class Chromium(string program)
{
    private static readonly string[] s_names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(2);

    public static Chromium FindOrSkip()
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => s_names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        if (found is null)
        {
            Assert.Inconclusive("Skipped: there is no chromium on the PATH.");
        }

        return new Chromium(found);
    }

    /// <summary>Loads a file, lets its scripts run, and gives its document as the browser then has it.</summary>
    public async Task<string> Load(string path, string profileFolder)
    {
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={profileFolder}",

            // Chromium will not start as root with its sandbox on.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--dump-dom", new Uri(path).AbsoluteUri,
        ];
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process browser = Process.Start(start)!;
        using var timeout = new CancellationTokenSource(s_patience);
        using CancellationTokenRegistration stop = timeout.Token.Register(() => browser.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync());
        await browser.WaitForExitAsync();
        Assert.AreEqual(0, browser.ExitCode, streams[1]);
        return streams[0];
    }
}
