using System.Net;
using System.Net.Sockets;
using System.Xml.Linq;
using Microsoft.Playwright;
using Salr.ML.Plots;
using Salr.ML.Plots.Drawing;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using Salr.ML.Tests.Plots;

namespace Salr.ML.Tests.Explorer;

/// <summary>Pages of awkward tables, and in awkward places, in a browser.</summary>
[TestClass]
public sealed class OddPageTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Rows => _folder.PathOf("rows.csv");

    private string Page => _folder.PathOf("page.html");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public async Task NamesThatAreMarkupOrFormulasStayTextAndThePolicyForbidsRequests()
    {
        await using ExplorerTab tab = await ExplorerTab.New();
        string[] columns = ["</script><img src=x onerror=alert(1)>", "<!--<script>", "=SUM(A1)", "\"'&amp;${1}", "sample"];
        string[] samples = ["<iframe src=x>", "@cmd"];
        string stem = OperatingSystem.IsWindows() ? "&lt;u&gt;'" : "<img src=x>\"&lt;";
        string table = Examples.WriteCsv(_folder.PathOf($"{stem}.csv"), columns, (_, row) => samples[row % 2]);
        CliRun.Of("cluster", table, "--sample", "sample", "--out", Rows, "--explore", Page).Succeeds();

        await tab.Open(Page);
        await tab.Select(2);

        Assert.AreEqual($"Populations of {stem}.csv", await tab.Page.TitleAsync());
        Assert.Contains(stem, await tab.Text("#source"));
        CollectionAssert.AreEqual(columns[..4], (await tab.Page.Locator("#up option").AllTextContentsAsync()).ToArray());
        Assert.AreEqual(0, await tab.Page.Locator("img, iframe, [onerror]").CountAsync());
        Assert.Contains(samples[0], XDocument.Load(await tab.Download("shares", "SVG")).Root.Value);
        Assert.AreEqual("cluster,<iframe src=x>,'@cmd", File.ReadLines(await tab.Download("#save-counts")).First());
        Assert.DoesNotContain(",=", File.ReadAllText(await tab.Download("tree", "CSV")));
        tab.AssertNoFault();

        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        Assert.AreEqual("connect-src", await tab.Page.EvaluateAsync<string>(
            """
            url => new Promise(done => {
              addEventListener('securitypolicyviolation', event => done(event.effectiveDirective));
              setTimeout(done, 20000, 'allowed');
              fetch(url).catch(() => {});
            })
            """,
            $"http://{server.LocalEndpoint}/"));
        Assert.IsFalse(server.Pending());
        Assert.IsNotEmpty(tab.Faults, "The tab must notice such things, or its silence means nothing.");
    }

    [TestMethod]
    public async Task TinyFlatAndWideTablesDrawWithNoFault()
    {
        await using ExplorerTab tab = await ExplorerTab.New();
        string model = _folder.PathOf("model.zip");
        var random = new SeededRandom(1);
        string[] wide = [.. Enumerable.Range(0, 120).Select(row =>
            string.Join(',', Enumerable.Range(0, 210).Select(_ => (int)(100 * ((row % 2 * 5) + random.NextGaussian())))))];
        (string Command, string Csv)[] cases =
        [
            ("cluster", TestTables.BlobsCsv("area", "{1}")),
            ("cluster", string.Join('\n', [string.Join(',', Enumerable.Range(0, 210).Select(gene => $"gene{gene}")), .. wide])),
            ("cluster", TestTables.BlobsCsv()),
            ("predict", "area,level\n100,0\n"),
            ("predict", "area,level,note\n100,0,1\n100,0,\n100,0,2\n,3,3\n1e30,0,\n"),
        ];
        foreach ((string command, string csv) in cases)
        {
            CliRun.Of(command, _folder.Write("in.csv", csv), "--model", model, "--out", Rows, "--explore", Page).Succeeds();
            await tab.Open(Page);
            foreach (string key in new[] { "ArrowDown", "ArrowDown", "ArrowLeft" })
            {
                await tab.Page.PressAsync("#tree .plot", key);
                Assert.IsTrue(await tab.Page.IsVisibleAsync("#title"));
                Assert.DoesNotMatchRegex("NaN|undefined|Infinity", await tab.Page.InnerHTMLAsync("main"), csv[..10]);
            }
        }

        await tab.Page.SelectOptionAsync("#up", new SelectOptionValue { Label = "note" });
        Assert.Contains("note", await tab.Text("#scatter svg"));
        Assert.Contains("1 more row lacks a value", await tab.Text("#notes"));
        tab.AssertNoFault();
    }

    [TestMethod]
    public async Task ThePageWorksInANotebooksCell()
    {
        await using ExplorerTab tab = await ExplorerTab.New();
        using var cell = new StringWriter();
        Assert.IsTrue(new NotebookFormatter().Format(SalrExplorer.Of(Examples.Model, Examples.Data), cell));
        await tab.Open(_folder.Write("notebook.html", $"<!DOCTYPE html><meta charset=utf-8>{cell}"));

        IFrameLocator frame = tab.Page.FrameLocator("iframe");
        await frame.Locator("#tree [aria-label^='3,'] text").First.ClickAsync();

        Assert.AreEqual("3 clusters in 1,500 rows", await frame.Locator("h1").TextContentAsync());
        Assert.AreEqual("CD19", await frame.Locator("#across option:checked").TextContentAsync());
        tab.AssertNoFault();
    }
}
