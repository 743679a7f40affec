using System.Collections.Concurrent;
using Microsoft.Playwright;
using Salr.ML.Tests.Plots;

namespace Salr.ML.Tests.Explorer;

/// <summary>A tab of the browser that shows explorer pages, and notes each error and each request for anything else.</summary>
internal sealed class ExplorerTab : IAsyncDisposable
{
    private readonly ScratchFolder _downloads = new();
    private string _url;

    private ExplorerTab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => Faults.Enqueue(error);
        page.Console += (_, message) => Faults.Enqueue(message.Text);
        page.Request += (_, request) =>
        {
            if (request.Url != _url)
            {
                Faults.Enqueue($"A request for {request.Url}");
            }
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Faults { get; } = new();

    /// <summary>The clusters' lines in the tree, from the top.</summary>
    public ILocator Lines => Page.Locator("#tree [role=option]");

    public static async Task<ExplorerTab> New() => new(await (await SharedBrowser.NewProfile()).NewPageAsync());

    public Task Open(string path) => Page.GotoAsync(_url = new Uri(path).AbsoluteUri);

    public Task<string> Text(string selector) => Page.TextContentAsync(selector);

    /// <summary>Clicks a cluster's number in the tree.</summary>
    public Task Select(int cluster) => Page.ClickAsync($"#tree [role=option][aria-label^='{cluster},'] text >> nth=0");

    /// <summary>The slider counts splits, and each adds a cluster.</summary>
    public Task Cut(int clusters) => Page.FillAsync("#cut", $"{clusters - 1}");

    /// <summary>At each stop of the slider, the nodes that are the clusters, in the order of the clusters' numbers.</summary>
    public Task<int[][]> NodesOfEachCut() => Page.Locator("#cut").EvaluateAsync<int[][]>("""
        slider => Array.from({ length: Number(slider.max) + 1 }, (_, stop) => {
          slider.value = stop;
          slider.dispatchEvent(new Event('input'));
          return [...document.querySelectorAll('#tree [role=option]')]
            .sort((one, other) => parseInt(one.ariaLabel) - parseInt(other.ariaLabel))
            .map(line => Number(line.id.replace('node-', '')));
        })
        """);

    /// <summary>The map's dots, once any drawing that is due has been done.</summary>
    public Task<string> MapPicture() => Page.EvaluateAsync<string>(
        "() => new Promise(done => requestAnimationFrame(() => done(document.querySelector('#map canvas').toDataURL())))");

    /// <summary>Clicks a button, and gives the path of what it downloads.</summary>
    public async Task<string> Download(string selector)
    {
        IDownload download = await Page.RunAndWaitForDownloadAsync(() => Page.ClickAsync(selector));
        string path = _downloads.PathOf(download.SuggestedFilename);
        await download.SaveAsAsync(path);
        return path;
    }

    public Task<string> Download(string card, string format) => Download($"[aria-label='Download {card} as {format}']");

    public void AssertNoFault() => Assert.IsEmpty(Faults, string.Join('\n', Faults));

    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        _downloads.Dispose();
    }
}
