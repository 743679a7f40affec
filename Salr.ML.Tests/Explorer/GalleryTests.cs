using Microsoft.ML;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Plots.Explorer;
using Salr.ML.Plots.Explorer.Cells;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;

namespace Salr.ML.Tests.Explorer;

/// <summary>The pictures of nuclei, on three wells of the generated plate, which have moved since they were measured.</summary>
[TestClass]
public sealed class GalleryTests
{
    private static readonly ScratchFolder s_folder = new();
    private static string s_warnings;

    private static string Page => s_folder.PathOf("page.html");

    [ClassInitialize]
    public static void ExploreAPlate(TestContext context)
    {
        string before = s_folder.PathOf("before");
        SyntheticPlate.Write(before, sites: 1);
        string[] images = Directory.GetFiles(before, "*_?06_*.tif");
        string table = Path.Join(before, "nuclei.csv");
        CliRun.Of(["nuclei", .. images, "--channels", SyntheticPlate.Channels, "--measure", "foci", "--out", table]).Succeeds();
        Directory.Move(before, s_folder.PathOf("after"));
        s_warnings = CliRun.Of(
            "cluster", s_folder.PathOf("after/nuclei.csv"), "--sample", "well", "--out", s_folder.PathOf("rows.csv"),
            "--tree", s_folder.PathOf("tree.csv"), "--model", s_folder.PathOf("model.zip"), "--explore", Page).Succeeds().Error;
    }

    [ClassCleanup]
    public static void DeleteThePlate() => s_folder.Dispose();

    [TestMethod]
    public void EachLeafShowsItsOwnNucleiOutlinedAndOnOneScale()
    {
        Assert.DoesNotContain("explorer", s_warnings);
        PageData page = Pages.DataOf(File.ReadAllText(Page));
        GalleryData gallery = page.Gallery;
        CollectionAssert.AreEqual(new[] { "DAPI", "H2AX" }, Array.ConvertAll(gallery.Channels, channel => channel.Name));
        CollectionAssert.AreEquivalent(page.Leaves, gallery.Cells.Select(cell => cell.Leaf).Distinct().ToArray());

        using Table rows = TestTables.Ml.Data.LoadTable(s_folder.PathOf("rows.csv"));
        (string[] images, double[] xs, double[] ys) = (rows.Texts("image"), rows.Numbers("x"), rows.Numbers("y"));
        int[] pictured = Array.ConvertAll(gallery.Cells, cell => Enumerable.Range(0, xs.Length).Single(
            row => Path.GetFileName(images[row]) == cell.Image && double.Hypot(xs[row] - cell.X, ys[row] - cell.Y) < 1));
        double[] Pictured(string column) => [.. pictured.Select(rows.Numbers(column).ElementAt)];
        CollectionAssert.AreEqual(Pictured("leaf"), Array.ConvertAll(gallery.Cells, cell => (double)cell.Leaf));
        Assert.IsTrue(gallery.Cells.All(cell => cell.Outline.StartsWith('M')));

        // Were each tile stretched on its own, its brightness would not follow the table's.
        int side = gallery.Side;
        IEnumerable<double> middles = gallery.Cells.Select(cell =>
            cell.Pixels.Skip((side * side) + (side * (side / 2)) + (side / 2) - 4).Take(9).Average(level => level * level));
        Assert.IsGreaterThan(0.8, MathNet.Numerics.Statistics.Correlation.Pearson(middles, Pictured("mean_H2AX")));
    }

    [TestMethod]
    public void WithoutTheImagesThePageSaysSo()
    {
        using var elsewhere = new ScratchFolder();
        string table = elsewhere.Write("nuclei.csv", File.ReadAllBytes(s_folder.PathOf("after/nuclei.csv")));
        string page = elsewhere.PathOf("page.html");

        CliRun run = CliRun.Of(
            "predict", table, "--model", s_folder.PathOf("model.zip"), "--out", elsewhere.PathOf("rows.csv"), "--explore", page);

        Assert.Contains("has no pictures of nuclei", run.Succeeds().Error);
        PageData data = Pages.DataOf(File.ReadAllText(page));
        Assert.IsNull(data.Gallery);
        Assert.Contains("has no pictures of nuclei", string.Concat(data.Warnings));
    }

    [TestMethod]
    public async Task ThePicturesAndThePlateFollowTheSelection()
    {
        await using ExplorerTab tab = await ExplorerTab.New();
        await tab.Open(Page);
        await tab.Page.ClickAsync("#cells .strip image >> nth=0");
        Task<string> Picture() => tab.Page.GetAttributeAsync("#cells image >> nth=0", "href");
        HashSet<string> pictures = [await Picture()];

        await tab.Page.ClickAsync("#next");
        Assert.IsTrue(pictures.Add(await Picture()));
        await tab.Page.UncheckAsync("#channels input >> nth=0");
        Assert.IsTrue(pictures.Add(await Picture()));
        await tab.Page.FillAsync("#brightness", "3");
        Assert.IsTrue(pictures.Add(await Picture()));

        Assert.AreEqual(3, await tab.Page.Locator("#plate circle title").CountAsync());
        Assert.Contains("<image", File.ReadAllText(await tab.Download("cells", "SVG")));
        tab.AssertNoFault();
    }

    [TestMethod]
    [DataRow("a_B02_s1_w1.tif a_B02_s1_w2.tif", "_w1 _w2")]
    [DataRow("r01c02f01-ch1sk1.tiff r01c02f01-ch2sk1.tiff", "-ch1 -ch2")]
    [DataRow("A1_DAPI_001.png A1_GFP_001.png", "_DAPI _GFP")]
    public void AChannelIsKnownByTheWordInWhichItsFileDiffers(string files, string parts) =>
        Assert.AreEqual(parts, string.Join(' ', SiblingFiles.Parts(files.Split(' '))));
}
