using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Salr.ML.Imaging;
using Salr.ML.Tests.Cli;

namespace Salr.ML.Tests.Plots;

/// <summary>Reports on files whose every name is markup that would fetch from a server of the test's own.</summary>
[TestClass]
public sealed partial class ReportBrowserTests : IDisposable
{
    /// <summary>Once all has loaded, replaces the page with what the browser made of each frame.</summary>
    private const string Inspector = """
        <script>
        onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll('iframe')]
          .map(frame => frame.contentDocument)
          .map(page => ({
            Text: page.body.textContent,
            Tags: [...page.querySelectorAll('*')].map(element => element.localName),
            Attributes: [...page.querySelectorAll('*')].flatMap(element => element.getAttributeNames()),
            Widths: [...page.images].map(image => image.src.startsWith('data:') ? image.naturalWidth : 0),
          })));
        </script>
        """;

    private static readonly string[] s_tags = ("html head meta link title style body h1 h2 p section ul li div table tbody "
        + "tr th td i b figure img figcaption dl dt dd details summary footer").Split(' ');

    private static readonly string[] s_attributes =
        "lang charset http-equiv content name rel href class style src alt".Split(' ');

    private readonly ScratchFolder _folder = new();
    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> _requests = new();

    public void Dispose()
    {
        _server.Dispose();
        _folder.Dispose();
    }

    [TestMethod]
    public async Task HostileNamesStayTextAndNothingIsFetched()
    {
        await using IBrowserContext browser = await SharedBrowser.NewProfile();
        _server.Start();
        _ = Serve();
        string url = $"http://{_server.LocalEndpoint}";
        string[] names =
        [
            $"<img src={url}/a>", $"\"><script src={url}/b></script>", $"</style><link rel=stylesheet href={url}/c>",
            $"\" onload=\"fetch('{url}/d')", $"</td><iframe src={url}/e>&amp;",
        ];
        string stem = OperatingSystem.IsWindows() ? "&lt;u&gt;'" : "<img src=x onerror=document.write(1)>\"&lt;";
        string[] reports = WriteReports(names, stem);

        // The escaping must hold without the page's policy too. The last frame shows that a fetch would be seen.
        string[] bare = Array.ConvertAll(reports, report => Policy().Replace(report, ""));
        CollectionAssert.AreNotEqual(reports, bare);
        Page[] pages = await Inspect(browser, [.. reports, .. bare, $"<img src={url}/control>"]);
        CollectionAssert.AreEqual(new[] { "GET /control HTTP/1.1" }, _requests.Distinct().ToArray());
        foreach ((int index, Page page) in pages[..^1].Index())
        {
            Assert.IsEmpty(page.Tags.Except(s_tags));
            Assert.IsEmpty(page.Attributes.Except(s_attributes));
            Assert.IsGreaterThan(100, page.Widths.Min());
            Assert.Contains("warning", page.Text);
            bool isOfNuclei = index % reports.Length == reports.Length - 1;
            string[] shown = isOfNuclei ? [$"{stem}.tif", $"{stem}.png"] : [stem, .. names];
            Array.ForEach(shown, name => Assert.Contains(name, page.Text));
        }
    }

    [GeneratedRegex("<meta http-equiv=\"Content-Security-Policy\"[^>]*>")]
    private static partial Regex Policy();

    private string[] WriteReports(string[] names, string stem)
    {
        string table = Examples.WriteCsv(_folder.PathOf($"{stem}.csv"), names, (known, _) => names[known]);
        File.AppendAllText(table, "1,2,3,,x\n");
        SyntheticNuclei.Generate(width: 128, height: 128).Save(_folder.PathOf($"{stem}.tif"));
        File.WriteAllText(_folder.PathOf($"{stem}.png"), "not a picture");
        string[] reports = [_folder.PathOf("cluster.html"), _folder.PathOf("compare.html"), _folder.PathOf("nuclei.html")];
        CliRun.Of("cluster", table, "--out", _folder.PathOf("rows.csv"), "--report", reports[0]).Succeeds();
        CliRun.Of("compare", table, "--truth", names[^1], "--k", "3", "--report", reports[1]).Succeeds();
        CliRun.Of("nuclei", _folder.Root, "--out", _folder.PathOf("nuclei.csv"), "--report", reports[2]).Fails(1, ".png");
        return Array.ConvertAll(reports, File.ReadAllText);
    }

    private async Task<Page[]> Inspect(IBrowserContext browser, string[] documents)
    {
        string path = _folder.PathOf("frames.html");
        IEnumerable<string> markup = documents.Select(html => $"<iframe srcdoc=\"{WebUtility.HtmlEncode(html)}\"></iframe>");
        await File.WriteAllTextAsync(path, $"<!DOCTYPE html><meta charset=utf-8>{Inspector}<body>{string.Concat(markup)}");
        IPage frames = await browser.NewPageAsync();
        await frames.GotoAsync(new Uri(path).AbsoluteUri);
        Page[] pages = JsonSerializer.Deserialize<Page[]>(await frames.TextContentAsync("body"))!;
        Assert.HasCount(documents.Length, pages);
        return pages;
    }

    /// <summary>Notes each request, until disposing of the server ends the wait.</summary>
    private async Task Serve()
    {
        while (true)
        {
            _ = Answer(await _server.AcceptTcpClientAsync());
        }
    }

    private async Task Answer(TcpClient client)
    {
        using (client)
        {
            using var reader = new StreamReader(client.GetStream());
            if (await reader.ReadLineAsync() is { } request)
            {
                _requests.Enqueue(request);
                await client.GetStream().WriteAsync("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n"u8.ToArray());
            }
        }
    }

    private sealed record Page(string Text, string[] Tags, string[] Attributes, int[] Widths);
}
