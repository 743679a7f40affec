using Microsoft.Playwright;

namespace Salr.ML.Tests.Plots;

/// <summary>One browser for all the tests, started by the first that needs it.</summary>
[TestClass]
public static class SharedBrowser
{
    private static readonly Lazy<Task<Chromium>> s_browser = new(Chromium.Start);

    /// <summary>Skips the calling test where there is no browser.</summary>
    public static async Task<IBrowserContext> NewProfile()
    {
        Needs.Require(Chromium.Program is not null, "There is no chromium on the PATH.");
        return await (await s_browser.Value).NewProfile();
    }

    [AssemblyCleanup]
    public static async Task Close()
    {
        if (s_browser.IsValueCreated)
        {
            await (await s_browser.Value).DisposeAsync();
        }
    }
}
