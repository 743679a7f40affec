using System.Globalization;
using System.Xml.Linq;
using Microsoft.ML;
using Microsoft.Playwright;
using Salr.ML.IO;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using StbImageSharp;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Explorer;

/// <summary>Uses the page of one experiment as a person would, and holds what it gives against the tool's own files.</summary>
[TestClass]
public sealed class ExplorerBrowserTests : IDisposable
{
    private static readonly Lazy<Fitted> s_fitted = new(() => new Fitted());

    private readonly ScratchFolder _folder = new();

    private static Fitted Fit => s_fitted.Value;

    private string Rows => _folder.PathOf("rows.csv");

    [ClassCleanup]
    public static void DeleteTheFit()
    {
        if (s_fitted.IsValueCreated)
        {
            Fit.Dispose();
        }
    }

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public async Task NamesTypedAtAnyCutSurviveAReloadAndLabelTheRows()
    {
        const string Merged = "=1+1, \"γδ\" <b>cells</b>";
        await using ExplorerTab tab = await OpenPage();
        await tab.Cut(4);
        foreach ((int cluster, string name) in new[] { (1, "007"), (2, Merged), (4, Merged) })
        {
            await tab.Select(cluster);
            await tab.Page.FillAsync("#name", name);
        }

        await tab.Page.ReloadAsync();
        Assert.AreEqual(4, await tab.Lines.CountAsync());
        await tab.Page.Locator("#named button", new() { HasTextString = Merged }).ClickAsync();
        Assert.AreEqual(2, await tab.Page.Locator("#tree [aria-selected=true]").CountAsync());
        string names = await tab.Download("#save-names");
        Assert.Contains(",\"'=1+1, ", File.ReadAllText(names));

        string named = _folder.PathOf("named.html");
        Predict("--names", names, "--k", "4", "--explore", named);
        using Table rows = Ml.Data.LoadTable(Rows);
        string[] expected = ["", "007", $"'{Merged}", "", $"'{Merged}"];
        double[] clusters = rows.Numbers("cluster");
        CollectionAssert.AreEqual(Array.ConvertAll(clusters, cluster => expected[(int)cluster]), rows.Texts("population"));
        int merged = clusters.Count(cluster => cluster is 2 or 4);
        Assert.StartsWith(string.Create(CultureInfo.InvariantCulture, $"{merged:N0} rows"), await tab.Text("#facts"));

        await tab.Open(named);
        Assert.Contains(Merged, await tab.Text("#named"));
        tab.AssertNoFault();
    }

    [TestMethod]
    public async Task ANameThatIsClearedOnThePageLeavesTheModel()
    {
        await using ExplorerTab tab = await ExplorerTab.New();
        string table = _folder.Write("in.csv", BlobsCsv());
        (string model, string page) = (_folder.PathOf("model.zip"), _folder.PathOf("page.html"));
        string given = _folder.Write("given.csv", "node,name\n2,one\n3,other\n");
        CliRun.Of("cluster", table, "--out", Rows, "--k", "2", "--names", given, "--model", model, "--explore", page).Succeeds();
        await tab.Open(page);
        await tab.Page.ClickAsync("#node-2 text >> nth=0");
        Assert.AreEqual("one", await tab.Page.InputValueAsync("#name"));
        await tab.Page.FillAsync("#name", "");

        CliRun.Of("predict", table, "--out", Rows, "--model", model, "--names", await tab.Download("#save-names")).Succeeds();

        using Table rows = Ml.Data.LoadTable(Rows);
        CollectionAssert.AreEquivalent(new[] { "", "other" }, rows.Texts("population").Distinct().ToArray());
        tab.AssertNoFault();
    }

    [TestMethod]
    public async Task EveryCutCountsAndTestsAsTheToolDoes()
    {
        await using ExplorerTab tab = await OpenPage();
        await AssertTablesAreThoseIn(tab, Fit.Folder);
        Assert.Contains("with group", await tab.Text("#finding"));
        int[][] cuts = await tab.NodesOfEachCut();
        Assert.HasCount(Fit.Model.Tree.Leaves.Count, cuts);
        foreach ((int splits, int[] nodes) in cuts.Index())
        {
            IEnumerable<SalrNode> cut = Fit.Model.Cut(splits + 1).Tree.Nodes.Where(node => node.Cluster is not null);
            CollectionAssert.AreEqual(cut.OrderBy(node => node.Cluster).Select(node => node.Id).ToArray(), nodes);
        }

        await tab.Cut(3);
        string page = _folder.PathOf("page.html");
        string[] tables = ["--counts", _folder.PathOf("counts.csv"), "--abundance", _folder.PathOf("abundance.csv")];
        Predict(["--k", "3", "--explore", page, .. tables]);
        await AssertTablesAreThoseIn(tab, _folder);

        // The cut that was kept for one page must not pass to a page of other files.
        await tab.Cut(2);
        await tab.Open(page);
        Assert.AreEqual(3, await tab.Lines.CountAsync());
        tab.AssertNoFault();
    }

    [TestMethod]
    public async Task AllViewsFollowTheKeyboardAndThePointer()
    {
        await using ExplorerTab tab = await OpenPage();
        IKeyboard keys = tab.Page.Keyboard;
        int clusters = await tab.Lines.CountAsync();
        HashSet<string> maps = [await tab.MapPicture()];
        await tab.Page.PressAsync("#tree .plot", "ArrowDown");
        Assert.IsTrue(maps.Add(await tab.MapPicture()));
        await keys.PressAsync("Enter");
        await keys.TypeAsync("B cells\n");
        foreach (string view in new[] { "#tree [aria-selected=true]", "#map svg", "#title", "#histograms svg", "#named" })
        {
            Assert.Contains("B cells", await tab.Text(view), view);
        }

        await keys.PressAsync("ArrowLeft");
        Assert.IsLessThan(clusters, await tab.Lines.CountAsync());
        await tab.Page.ClickAsync("#cut-reset");
        await tab.Page.ClickAsync("[data-toggle='1']");
        Assert.AreEqual(1, await tab.Lines.CountAsync());
        await tab.Page.ClickAsync("[data-toggle='1']");
        Assert.AreEqual(2, await tab.Lines.CountAsync());

        await keys.PressAsync("Escape");
        LocatorBoundingBoxResult label = await tab.Page.Locator("#map text:text-is('2')").BoundingBoxAsync();
        await tab.Page.Mouse.ClickAsync(label.X + (label.Width / 2), label.Y + (label.Height / 2));
        Assert.StartsWith("2 · ", await tab.Text("#title"));
        foreach (string colouring in new[] { "sample", "group", "0" })
        {
            await tab.Page.SelectOptionAsync("#colouring", colouring);
            Assert.IsTrue(maps.Add(await tab.MapPicture()), colouring);
        }

        foreach ((string key, bool isNew) in new[] { ("+", true), ("ArrowLeft", true), ("0", false) })
        {
            await tab.Page.PressAsync("#map .plot", key);
            Assert.AreEqual(isNew, maps.Add(await tab.MapPicture()), key);
        }

        tab.AssertNoFault();
    }

    [TestMethod]
    public async Task FiguresDownloadAndThePageFitsEachWidth()
    {
        await using ExplorerTab tab = await OpenPage();
        await tab.Select(2);
        foreach (string card in new[] { "map", "tree", "histograms", "scatter", "shares" })
        {
            XElement figure = XDocument.Load(await tab.Download(card, "SVG")).Root;
            Assert.IsGreaterThan(3, figure.Descendants(figure.Name.Namespace + "text").Count(), card);
        }

        ImageResult map =
            ImageResult.FromMemory(File.ReadAllBytes(await tab.Download("map", "PNG")), ColorComponents.RedGreenBlue);
        Assert.IsGreaterThan(1000, map.Data.Chunk(3).Count(pixel => pixel[0] > pixel[2] + 60 || pixel[2] > pixel[0] + 60));
        using Table shares = Ml.Data.LoadTable(await tab.Download("shares", "CSV"));
        Assert.AreEqual(Fit.Model.Tree.Nodes.Single(node => node.Cluster == 2).Rows, shares.Numbers("rows").Sum());

        foreach (int width in new[] { 800, 2000 })
        {
            await tab.Page.SetViewportSizeAsync(width, 900);
            await tab.Page.WaitForFunctionAsync("""
                () => document.documentElement.scrollWidth <= innerWidth && [...document.querySelectorAll('#figures .plot > svg')]
                  .every(figure => Math.abs(figure.clientWidth - figure.parentElement.clientWidth) <= 1)
                """);
            Assert.IsLessThan(900, await tab.Page.EvaluateAsync<double>("views.getBoundingClientRect().bottom + scrollY"));
        }

        tab.AssertNoFault();
    }

    private static async Task<ExplorerTab> OpenPage()
    {
        ExplorerTab tab = await ExplorerTab.New();
        await tab.Open(Fit.Folder.PathOf("page.html"));
        return tab;
    }

    private static async Task AssertTablesAreThoseIn(ExplorerTab tab, ScratchFolder folder)
    {
        Assert.AreEqual(File.ReadAllText(folder.PathOf("counts.csv")), File.ReadAllText(await tab.Download("#save-counts")));
        using Table written = Ml.Data.LoadTable(folder.PathOf("abundance.csv"));
        using Table saved = Ml.Data.LoadTable(await tab.Download("#save-abundance"));
        CollectionAssert.AreEqual(written.Names(), saved.Names());
        CollectionAssert.AreEqual(written.Texts("group"), saved.Texts("group"));
        foreach (string column in written.Names().Except(["group"]))
        {
            foreach ((double expected, double actual) in written.Numbers(column).Zip(saved.Numbers(column)))
            {
                Assert.AreEqual(expected, actual, 1e-5 * Math.Abs(expected), column);
            }
        }
    }

    private void Predict(params string[] flags) => CliRun.Of(["predict", .. Fit.Design, "--out", Rows, .. flags]).Succeeds();

    private sealed class Fitted : IDisposable
    {
        public Fitted()
        {
            var files = SampleExperiment.Write(Folder.Root, rows: 500);
            Design =
            [
                .. files.Tables, "--samples", files.Sheet, "--batch", "batch", "--group", "group", "--control", "control",
                "--model", Folder.PathOf("model.zip"),
            ];
            CliRun.Of([
                "cluster", .. Design, "--out", Folder.PathOf("rows.csv"), "--explore", Folder.PathOf("page.html"),
                "--counts", Folder.PathOf("counts.csv"), "--abundance", Folder.PathOf("abundance.csv")]).Succeeds();
            Model = Ml.Model.Load(Folder.PathOf("model.zip"), out _).GetSalrModel();
        }

        public ScratchFolder Folder { get; } = new();

        public string[] Design { get; }

        public SalrModel Model { get; }

        public void Dispose() => Folder.Dispose();
    }
}
