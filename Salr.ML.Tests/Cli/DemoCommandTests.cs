using Salr.ML.Cli;

namespace Salr.ML.Tests.Cli;

[TestClass]
public sealed class DemoCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TheDemoReportsEachJobAndTheHelpsExamplesRunOnItsSamples()
    {
        string report = _folder.PathOf("report.html");
        Assert.Contains(report, CliRun.Of("demo", "--out", _folder.Root).Succeeds().Out);
        Assert.MatchesRegex(
            @"(?s)nuclei in 15 images</h1>.*<h1>5 clusters in 50,000 rows</h1>.*<h1>1\d\d nuclei in 1 image</h1>",
            File.ReadAllText(report));

        Assert.Contains("log2_fold", File.ReadAllText(_folder.PathOf("abundance.csv")));
        Assert.IsTrue(File.Exists(_folder.PathOf("explore.html")));

        // The examples need only the sample's columns, and all its rows would make the test slow.
        string cells = _folder.PathOf("cells.csv");
        File.WriteAllLines(cells, File.ReadAllLines(cells)[..500]);
        foreach (string example in ExamplesHelp.Examples.Where(example => example != "demo"))
        {
            string[] words = example.Split(' ');
            Assert.Contains($"salr {example}", CliRun.Of(words[0], "--help").Succeeds().Out);
            CliRun.Of([.. words.Select(word => word.Contains('.') ? _folder.PathOf(word) : word)]).Succeeds();
        }
    }

    [TestMethod]
    public void OnlyAnEarlierDemoIsReplaced()
    {
        string own = _folder.PathOf("nuclei.csv");
        File.WriteAllText(own, "mine");
        CliRun.Of("demo", "--out", _folder.Root).Fails(2, "not from an earlier demo");
        CliRun.Of("demo", "--out", own).Fails(2, "must name a folder");
        Assert.AreEqual("mine", File.ReadAllText(own));

        var earlier = new Salr.ML.Cli.Demo.DemoFolder(_folder.PathOf("demo"));
        earlier.Create();
        File.WriteAllText(earlier.Report, "");
        earlier.Create();
    }
}
