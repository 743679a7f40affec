#nullable enable
using Microsoft.Playwright;

namespace Salr.ML.Tests.Plots;

/// <summary>The browser on the PATH, run headless by Playwright. The benchmarks compile this file too.</summary>
internal sealed class Chromium(IPlaywright driver, IBrowser browser) : IAsyncDisposable
{
    private static readonly string[] s_names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    /// <summary>Its path, or null if there is none.</summary>
    public static string? Program { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(folder => s_names.Select(name => Path.Combine(folder, name)))
        .FirstOrDefault(File.Exists);

    public static async Task<Chromium> Start()
    {
        IPlaywright driver = await Playwright.CreateAsync();
        return new Chromium(
            driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = ["--disable-gpu"] }));
    }

    /// <summary>A profile with its own storage. It waits long, as the machine may be busy with other tests.</summary>
    public async Task<IBrowserContext> NewProfile()
    {
        IBrowserContext profile = await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1400, Height = 900 } });
        profile.SetDefaultTimeout(120_000);
        return profile;
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        driver.Dispose();
    }
}
