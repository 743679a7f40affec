using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Plots;
using Salr.ML.Plots.Comparing;
using Salr.ML.Samples;
using Salr.ML.Tests.Cli;
using ScottPlot.Plottables;

namespace Salr.ML.Tests.Plots;

[TestClass]
public sealed class ComparisonTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly MLContext _ml = new(0);

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void KMeansGetsStandardisedFeaturesAndItsCentresComeBackInTheInputsUnits()
    {
        // Unscaled, the first feature's noise would decide every row.
        GeneratedTable table = Populations.Blobs([[0, 0, 0], [0, 20, 20]], [0.6, 0.4]);
        var data = new GeneratedView(["a", "b", "c"], 1000, (row, values) =>
        {
            int label = table.Draw(1, row, values);
            values[0] = row == 7 ? float.NaN : 5000 + (1000 * values[0]);
            return label;
        });
        KMeansComparison comparison =
            _ml.Clustering.CompareWithKMeans(data, new() { TruthColumnName = "Label", ClusterCounts = [2, 1] });
        Assert.AreEqual(999, comparison.Classes.Sum(known => known.Rows));
        Assert.AreEqual(0, comparison.KMeans[0].AdjustedRand!.Value, 1e-9);
        Assert.AreEqual(0, comparison.KMeans[0].F1OfClasses[1]);
        Assert.AreEqual(1, comparison.KMeans[1].AdjustedRand);
        Assert.AreEqual(1, comparison.Salr.MeanF1);
        IReadOnlyList<double> upper = comparison.KMeans[1].Centers.MaxBy(center => center[1])!;
        Assert.AreEqual(5000, upper[0], 200);
        Assert.AreEqual(20, upper[1], 0.2);

        Markers drawn = SalrPlots.Centers(comparison, x: "a", y: "b").Plot.GetPlottables<Markers>()
            .Single(markers => markers.LegendText == "KMeans, k = 2");
        Assert.Contains(new ScottPlot.Coordinates(upper[0], upper[1]), drawn.Data.GetScatterPoints());
        Assert.Contains("1, 2", Assert.Throws<ArgumentException>(() => SalrPlots.Centers(comparison, k: 9)).Message);
    }

    [TestMethod]
    [DataRow("T cell|B cell|NK", "", "T cell|B cell|NK")]
    [DataRow("T cell|B cell|NK", "NA", "T cell|B cell|NK")]
    [DataRow("30|2.50|-1", "0", "30|2.5|-1")]
    [DataRow("1.0|2|other", "0.0", "1|2|other")]
    public void TruthIsTextOrNumbersAndIsNeverAFeature(string spellings, string unlabelled, string expected)
    {
        string path = Write((known, row) => row % 4 == 0 ? unlabelled : spellings.Split('|')[known - 1]);
        using Table table = _ml.Data.LoadTable(path);
        KMeansComparison comparison =
            _ml.Clustering.CompareWithKMeans(table, new() { TruthColumnName = "GATE_OF", ClusterCounts = [3] });
        CollectionAssert.AreEqual(Examples.Names, comparison.Model.FeatureNames.ToArray());
        Assert.AreEqual(expected, string.Join('|', comparison.Classes.Select(known => known.Name)));
        Assert.AreEqual(750, comparison.Classes.Sum(known => known.Rows));
        Assert.AreEqual(1, comparison.Salr.AdjustedRand);
        Assert.Contains("rows were not scored", comparison.Warnings.Single());
    }

    [TestMethod]
    public void AKeyGoesByItsName()
    {
        using Table table = _ml.Data.LoadTable(Write((known, _) => $"type {known}"));
        IDataView keyed = _ml.Transforms.Conversion.MapValueToKey("Key", "gate_of").Fit(table).Transform(table);
        Assert.AreEqual("type 1", Truth.Read(keyed, "Key", default).Classes[0].Name);
    }

    [TestMethod]
    public void TheDefaultRangeHoldsSalrsKAndTheNumberOfClasses() => CollectionAssert.AreEqual(
        new[] { 2, 3, 4, 5, 6, 7, 10 }, ComparisonJob.DefaultCounts(found: 5, classes: 6).Distinct().Order().ToArray());

    [TestMethod]
    public void AKThatTheRowsCannotReachIsAWarning()
    {
        IDataView data = Examples.View([.. Enumerable.Range(0, 30).Select(row => Examples.Centers[row % 3])]);
        KMeansComparison comparison = _ml.Clustering.CompareWithKMeans(data, new() { ClusterCounts = [2, 8, 40] });
        Assert.HasCount(2, comparison.KMeans[0].Centers);
        Assert.EndsWith("40.", comparison.Warnings[^1]);
        Assert.IsNull(comparison.Salr.MeanF1);
    }

    [TestMethod]
    public void CancellingStopsKMeans()
    {
        using var cancellation = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => _ml.Clustering.CompareWithKMeans(Examples.Data, null, new CancelAtKMeans(cancellation), cancellation.Token));
    }

    [TestMethod]
    public void TheCommandPrintsScoresAndWritesItsReport()
    {
        string report = _folder.PathOf("report.html");
        string table = Write((known, _) => $"type {known}");
        string output = CliRun.Of("compare", table, "--truth", "gate_of", "--k", "2-3,5", "--report", report).Succeeds().Out;
        Assert.MatchesRegex(@"SALR +3 +\d+\.\d\d +1\.00 +1\.00", output);
        Assert.MatchesRegex(@"Rows +SALR +k = 2 +k = 3 +k = 5\s+type 1 ", output);
        Assert.Contains("<td>type 3</td>", File.ReadAllText(report));
    }

    [TestMethod]
    [DataRow("--truth gate_off", 2, "Did you mean 'gate_of'")]
    [DataRow("--truth gate_of", 1, "labels no usable row")]
    [DataRow("--k 5-2", 2, "--k is '5-2'")]
    [DataRow("--k 0", 2, "--k is '0'")]
    [DataRow("--k 2-99999999999", 2, "from 1 to 1000")]
    [DataRow("--report cells.tif", 2, "must end in .html")]
    [DataRow("--report missing-folder/report.html", 1, "does not exist")]
    public void MistakesAreExplained(string arguments, int exitCode, string phrase) =>
        CliRun.Of(["compare", Write((_, _) => "0"), .. arguments.Split(' ')]).Fails(exitCode, phrase);

    [TestMethod]
    public void AMeasurementIsNotTakenForClasses()
    {
        var data = new GeneratedView(["a"], 2000, (row, _) => (int)row);
        Assert.Contains("over 1000", Assert.Throws<InvalidDataException>(() => Truth.Read(data, "Label", default)).Message);
    }

    private string Write(Func<int, int, string> truth) =>
        Examples.WriteCsv(_folder.PathOf("cells.csv"), [.. Examples.Names, "gate_of"], truth);

    private sealed class CancelAtKMeans(CancellationTokenSource source) : IProgress<SalrProgress>
    {
        public void Report(SalrProgress value)
        {
            if (value.Stage.StartsWith("KMeans", StringComparison.Ordinal))
            {
                source.Cancel();
            }
        }
    }
}
