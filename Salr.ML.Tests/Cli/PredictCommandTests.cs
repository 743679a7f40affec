using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Cli;

[TestClass]
public sealed class PredictCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Model => _folder.PathOf("model.zip");

    private string Fitted => _folder.PathOf("fitted.csv");

    private string Predicted => _folder.PathOf("predicted.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void ColumnsAreMatchedByNameAndMissingOnesAreNamed()
    {
        string input = _folder.Write("in.csv", BlobsCsv("id,area,level", "{0},{1},{2}"));
        CliRun.Of("cluster", input, "--out", Fitted, "--model", Model).Succeeds();
        Predict(_folder.Write("other.csv", BlobsCsv("LEVEL,note,Area", "{2},x,{1}"))).Succeeds();
        CollectionAssert.AreEqual(Clusters(Fitted), Clusters(Predicted));

        Predict(_folder.Write("short.csv", BlobsCsv("area,levl"))).Fails(1, "short.csv lacks", "needs: level.", "'levl'");
        CliRun.Of("predict", input, "--model", Model, "--out", Model).Fails(2, "is an input");
        CliRun.Of("predict", input, "--model", input, "--out", Predicted).Fails(1, "cannot be read as a SALR model");
    }

    [TestMethod]
    public void AFileInOtherUnitsIsNamedInAWarning()
    {
        string input = _folder.Write("in.csv", BlobsCsv("area,level"));
        string scaled = _folder.Write("scaled.csv", "area,level\n" + string.Concat(Blobs(100).Select(blob =>
            FormattableString.Invariant($"{blob.Area * 50},{blob.Level}\n"))));
        CliRun.Of("cluster", input, "--out", Fitted, "--model", Model).Succeeds();

        string warnings = CliRun.Of("predict", input, scaled, "--model", Model, "--out", Predicted).Succeeds().Error;

        Assert.Contains("scaled.csv (100%). Check", warnings);
        Assert.DoesNotContain("in.csv (", warnings);
    }

    [TestMethod]
    public void ASavedModelRepeatsTheFitOfClippedAndWholeColumns()
    {
        string input = _folder.Write("in.csv", "area,level\n" + string.Concat(Blobs(1000).Select(blob =>
            FormattableString.Invariant($"{Math.Round(blob.Area / 8)},{Math.Max(0, blob.Level)}\n"))));
        string tree = _folder.PathOf("tree.csv");

        CliRun.Of("cluster", input, "--k", "4", "--tree", tree, "--out", Fitted, "--model", Model).Succeeds();
        CliRun.Of("predict", input, "--tree", tree, "--out", Predicted, "--model", Model).Succeeds();

        CollectionAssert.AreEqual(File.ReadAllLines(Fitted), File.ReadAllLines(Predicted));
    }

    [TestMethod]
    public void AnFcsModelOfFormatVersionOneStillOpens()
    {
        string input = WriteFcs(out _);
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "cytometry-v1.zip"), Model);

        Predict(input).Succeeds();

        CliRun.Of("cluster", input, "--out", Fitted).Succeeds();
        Assert.IsGreaterThan(1, Clusters(Predicted).Max());
        CollectionAssert.AreEqual(Clusters(Fitted), Clusters(Predicted));
    }

    [TestMethod]
    public void AnFcsModelRepeatsItsStepsHereAndInMlNet()
    {
        string input = WriteFcs(out double[][] events);
        CliRun.Of("cluster", input, "--out", Fitted, "--model", Model).Succeeds();
        Predict(input).Succeeds();
        Assert.AreEqual(File.ReadAllText(Fitted), File.ReadAllText(Predicted));

        using Table table = Ml.Data.LoadTable(input);
        CollectionAssert.AreEqual(Clusters(Fitted), Ml.Model.Load(Model, out _).Transform(table).Numbers("PredictedLabel"));

        string raw = CliRun.Of("cluster", input, "--out", Fitted, "--no-compensate", "--cofactor", "0").Succeeds().Out;
        using Table rows = Ml.Data.LoadTable(Fitted);
        Assert.Contains("Transforms: none", raw);
        Assert.AreEqual(events[0][2], rows.Numbers("FL2-A")[0], 1e-3);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void ALibraryModelIsTakenToo(bool isFromScalars)
    {
        MLContext ml = Ml;
        IDataView cells = ml.Data.LoadFromEnumerable(Blobs(300).Select(blob =>
            new Cell { Area = (float)blob.Area, Level = (float)blob.Level }));
        IEstimator<ITransformer> features = isFromScalars
            ? ml.Transforms.Concatenate("Features", "Area", "Level").Append(ml.Transforms.NormalizeMeanVariance("Features"))
            : ml.Transforms.CopyColumns("Features", "Both");
        TransformerChain<SalrTransformer> model = features.Append(ml.Clustering.Trainers.Salr()).Fit(cells);
        ml.Model.Save(model, cells.Schema, Model);

        CliRun run = Predict(_folder.Write("in.csv", BlobsCsv())).Succeeds();
        CollectionAssert.AreEqual(model.Transform(cells).Numbers("PredictedLabel"), Clusters(Predicted));
        Assert.AreEqual(!isFromScalars, run.Error.Contains("area, level, in that order"));
    }

    private static double[] Clusters(string path)
    {
        using Table table = Ml.Data.LoadTable(path);
        return table.Numbers("cluster");
    }

    private string WriteFcs(out double[][] events)
    {
        events = [.. Blobs(300).Select((blob, row) => new[] { row, 10 * blob.Area, (30 * blob.Level) + (2 * blob.Area) })];
        var file = new FcsBuilder(["Time", "FL1-A", "FL2-A"], events)
        {
            Keywords = new() { ["$SPILLOVER"] = "2,FL1-A,FL2-A,1,0.2,0,1", ["$P2S"] = "CD3" },
        };
        return _folder.Write("in.fcs", file.Build());
    }

    private CliRun Predict(string input) => CliRun.Of("predict", input, "--model", Model, "--out", Predicted);

    private sealed class Cell
    {
        public float Area { get; init; }

        public float Level { get; init; }

        [VectorType(2)]
        public float[] Both
        {
            get => [Area, Level];
            set => throw new NotSupportedException();
        }
    }
}
