using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Plots.Explorer;
using Salr.ML.Samples;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using Salr.ML.Tests.Plots;

namespace Salr.ML.Tests.Explorer;

[TestClass]
public sealed class ExplorerDataTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void ThePageIsTheSameAtAnyThreadCountAndTheReportHasNoScript()
    {
        string[] tables =
            [.. Enumerable.Range(1, 3).Select(seed => _folder.Write($"{seed}.csv", TestTables.BlobsCsv(seed: seed)))];
        string report = _folder.PathOf("report.html");

        string page = Explore([.. tables, "--threads", "1", "--report", report]);

        Assert.AreEqual(page, Explore([.. tables, "--threads", "3"]));
        Assert.DoesNotContain("<script", File.ReadAllText(report));
    }

    [TestMethod]
    public void TheSampleIsBoundedAndKeepsARarePopulationWhileCountsAndMeansAreOfAllRows()
    {
        const int Rows = 400_000;
        var view = new GeneratedView(Examples.Names, Rows, (row, values) =>
        {
            Examples.Centers[row % 4000 == 0 ? 2 : 0].CopyTo(values, 0);
            values[0] = (float)row / Rows;
            return 0;
        });

        (ExplorerPart part, var counts) = ExplorerPass.Read(Examples.Model, view, CancellationToken.None);

        SampledRow[] mapped = part.MapRows();
        Assert.HasCount(ExplorerPart.MostRows, mapped);
        Assert.AreEqual(100, mapped.Count(row => part.Features.FromUnits(3, row.Values[3]) > 10));
        long[] byLeaf = counts.ByLeaf[0];
        Assert.AreEqual(Rows, byLeaf.Sum());
        double total = Examples.Model.Tree.Leaves.Sum(leaf => byLeaf[leaf.Id] * part.Mean(leaf.Id, 0, byLeaf[leaf.Id]));
        Assert.AreEqual((Rows - 1) / 2.0, total, 0.01);
    }

    [TestMethod]
    public void PartsThatWereSavedMergeIntoTheWhole()
    {
        using Table table = _folder.Open(TestTables.BlobsCsv("id,area,level", "{0},{1},{2}"));
        using ClusteredTable clustered =
            TestTables.Ml.Clustering.FitTable(table, new() { Trainer = new() { NumberOfThreads = 1 } });
        ExplorerPart[] thirds = [.. Enumerable.Range(0, 3).Select(_ => new ExplorerPart(clustered.Model))];
        clustered.Visit("", null, (cursor, lane) =>
        {
            Action[] adders =
                Array.ConvertAll(thirds, third => ExplorerPass.Adder(third, cursor, lane, clustered.Experiment.SampleOf));
            while (cursor.MoveNext())
            {
                lane.Label();
                adders[cursor.Position % 3]();
            }

            return 0;
        }, CancellationToken.None);

        var merged = new ExplorerPart(clustered.Model);
        foreach (ExplorerPart third in thirds)
        {
            using var saved = new MemoryStream();
            third.Write(saved);
            saved.Position = 0;
            merged.Merge(saved);
        }

        string page = SalrExplorer.Of(merged, ExplorerSource.Of(clustered, CancellationToken.None), Workers.Of(1)).ToHtml();
        Assert.AreEqual(SalrExplorer.Of(clustered).ToHtml(), page);
        Assert.AreEqual("id", Pages.DataOf(page).Others.Single().Name);
    }

    [TestMethod]
    public void ColumnsThatWereLeftOutKeepTheirValuesAndTheirGaps()
    {
        string csv = TestTables.BlobsCsv("area,level,held,flat", "{1},{2},{1},7") + "130,7,,7\n";

        PageData page = Pages.DataOf(Explore(_folder.Write("in.csv", csv), "--columns", "area,level"));

        (double Area, double Held)[] rows = [.. page.Features[0].Values().Zip(page.Others.Single().Values())];
        Assert.AreEqual(130, rows.Single(row => double.IsNaN(row.Held)).Area, 0.01);
        Assert.AreEqual(300, rows.Count(row => Math.Abs(row.Area - row.Held) < 0.01));
    }

    [TestMethod]
    public void APageNeedsItsOwnFileAndALabelledRow()
    {
        string table = _folder.Write("in.csv", TestTables.BlobsCsv());
        string page = _folder.PathOf("page.html");
        CliRun.Of("cluster", table, "--out", _folder.PathOf("rows.csv"), "--explore", table).Fails(2, "--explore");
        CliRun.Of("cluster", table, "--out", _folder.PathOf("rows.csv"), "--explore", page, "--report", page)
            .Fails(2, "page.html");
        TestTables.AssertRefused<InvalidDataException>(
            () => SalrExplorer.Of(Examples.Model, Examples.View([[float.NaN, 0, 0, 0]])), "nothing to explore");
    }

    private string Explore(params string[] arguments)
    {
        string page = _folder.PathOf("page.html");
        CliRun.Of(["cluster", .. arguments, "--out", _folder.PathOf("rows.csv"), "--explore", page]).Succeeds();
        return File.ReadAllText(page);
    }
}
