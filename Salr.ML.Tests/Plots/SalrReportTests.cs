using System.Globalization;
using System.Net;
using Salr.ML.Imaging;
using Salr.ML.Plots;
using Salr.ML.Tests.Cli;

namespace Salr.ML.Tests.Plots;

[TestClass]
public sealed class SalrReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void AReportGivesSizesTraitsAndSettingsInAnyLocale()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = commas;
        try
        {
            string html = SalrReport.Of(Examples.Model, Examples.Data).ToHtml();
            Assert.Contains("<h1>3 clusters in 1,500 rows</h1>", html);
            long rows = Examples.Model.Clusters[1].Rows;
            Assert.MatchesRegex(
                $@">{rows}</td><td[^>]*>\d\d\.\d\d%</td>(<td[^>]*>[01]\.\d\d</td>){{2}}<td>CD4 high, CD8 low<", html);
            Assert.Contains("<dt>Search.RecordTrajectories</dt>\n<dd>True</dd>", html);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [TestMethod]
    public void EveryWarningOfTheCommandIsInItsReport()
    {
        string table = Examples.WriteCsv(_folder.PathOf("cells.csv"), [.. Examples.Names, "dose"], (_, row) => $"{row} mg");
        File.AppendAllText(table, "1,2,3,,4 mg\n");
        string report = _folder.PathOf("report.html");
        CliRun run = CliRun.Of("cluster", table, "--out", _folder.PathOf("rows.csv"), "--report", report).Succeeds();
        string[] warnings = run.Error.Split("warning: ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.HasCount(2, warnings);
        string text = WebUtility.HtmlDecode(File.ReadAllText(report));
        Array.ForEach([.. warnings, "Columns left (text)", "not labelled"], phrase => Assert.Contains(phrase, text));
        Assert.Contains(report, run.Out);
    }

    [TestMethod]
    public void AReportThatCannotBeWrittenStopsTheRunBeforeAnyOutput()
    {
        string table = Examples.WriteCsv(_folder.PathOf("cells.html"), [.. Examples.Names, "note"], (_, _) => "x");
        string rows = _folder.PathOf("rows.csv");
        CliRun.Of("cluster", table, "--out", rows, "--report", _folder.PathOf("no/report.html")).Fails(1, "does not exist");
        CliRun.Of("cluster", table, "--out", rows, "--report", table).Fails(2, "is an input");
        CollectionAssert.AreEqual(new[] { table }, Directory.GetFiles(_folder.Root));
    }

    [TestMethod]
    public void ABlankImageHasAReport()
    {
        string html = SalrReport.Of(NucleiDetector.Detect(new bool[20, 30], new NucleiOptions { Radius = 7.5 })).ToHtml();
        Assert.Contains("<h1>0 nuclei in 1 image</h1>", html);
        Assert.Contains("<dd>7.5 pixels</dd>", html);
    }
}
