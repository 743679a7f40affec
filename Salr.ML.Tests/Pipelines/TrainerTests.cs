using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Samples;
using Salr.ML.Tests.Clustering;

namespace Salr.ML.Tests.Pipelines;

[TestClass]
public sealed class TrainerTests
{
    private static readonly (float[][] Rows, int[] Classes) Table = Fitting.ThreeBlobs.Take(1500, 1);

    private readonly MLContext _ml = new(1);

    [TestMethod]
    public void ItStandsWhereKMeansDoes()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Cell.Of(Table));
        var pipeline = _ml.Transforms.Concatenate("Features", "A", "B", "C").Append(_ml.Clustering.Trainers.Salr());

        var fitted = pipeline.Fit(data);

        CollectionAssert.AreEqual(new[] { "A", "B", "C" }, fitted.LastTransformer.Model.FeatureNames.ToArray());
        CollectionAssert.AreEqual(Table.Classes, Cell.Labels(fitted.Transform(data)));
        Assert.AreEqual(
            1,
            _ml.Clustering.Evaluate(fitted.Transform(data), "Label", featureColumnName: "Features").NormalizedMutualInformation,
            1e-9);
        Assert.IsTrue(
            _ml.Clustering.CrossValidate(data, pipeline, 2, "Label")
                .All(fold => fold.Metrics.NormalizedMutualInformation > 0.999));
    }

    [TestMethod]
    public void APredictionEngineLabelsNewRows()
    {
        SalrTransformer fitted = _ml.Clustering.Trainers.Salr(Cell.Scalars).Fit(_ml.Data.LoadFromEnumerable(Cell.Of(Table)));
        using var engine = _ml.Model.CreatePredictionEngine<Cell, SalrPrediction>(fitted);

        SalrPrediction far = engine.Predict(new Cell { B = 12, C = 12 });
        SalrPrediction missing = engine.Predict(new Cell { A = float.NaN });

        Assert.AreEqual((3u, 1f, 0u), (far.PredictedLabel, far.Confidence, missing.PredictedLabel));
        Assert.AreEqual(far.Score.Min(), far.Score[2]);
        Assert.AreEqual(2u, engine.Predict(new Cell { A = 12 }).PredictedLabel);
    }

    [TestMethod]
    public void EvaluateWorksWithOneCluster()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Cell.Of(Populations.OneGaussian(3, 1).Take(500, 1)));

        IDataView scored = _ml.Clustering.Trainers.Salr(Cell.Scalars).Fit(data).Transform(data);

        Assert.AreEqual(3, _ml.Clustering.Evaluate(scored).AverageDistance, 0.3);
    }

    [TestMethod]
    public void ADataFrameOfMixedTypesGoesInAndComesOut()
    {
        var frame = new DataFrame(
            new DoubleDataFrameColumn("A", Table.Rows.Select(row => (double)row[0])),
            new Int32DataFrameColumn("B", Table.Rows.Select(row => (int)(100 * row[1]))),
            new ByteDataFrameColumn("C", Table.Rows.Select(row => (byte)(50 + (10 * row[2])))));

        DataFrame scored = _ml.Clustering.Trainers.Salr(Cell.Scalars).Fit(frame).TransformToDataFrame(frame);

        CollectionAssert.AreEqual(Table.Classes, scored["PredictedLabel"].Cast<uint>().Select(label => (int)label).ToArray());
        Assert.AreEqual(3, ((VBuffer<float>)scored["Score"][0]).Length);
    }

    [TestMethod]
    public void ANullWholeNumberIsMissingAndNotZero()
    {
        var frame = new DataFrame(new Int32DataFrameColumn("Features", Table.Rows.Select(row => (int)(100 * row[0]))));
        frame["Features"][3] = null;

        SalrTransformer fitted = _ml.Clustering.Trainers.Salr().Fit(frame);

        Assert.AreEqual(1, fitted.Model.SkippedRows);
        Assert.AreEqual(0, Cell.Labels(fitted.Transform(frame))[3]);
    }

    [TestMethod]
    public void AVectorOfUnknownLengthWorksUntilALengthDiffers()
    {
        Loose[] rows = [.. Table.Rows.Select(row => new Loose { Features = row })];
        SalrTransformer fitted = _ml.Clustering.Trainers.Salr().Fit(_ml.Data.LoadFromEnumerable(rows));
        CollectionAssert.AreEqual(Table.Classes, Cell.Labels(fitted.Transform(_ml.Data.LoadFromEnumerable(rows))));

        rows[700].Features = [1, 2, 3, 4];

        var error = Assert.Throws<InvalidDataException>(
            () => _ml.Clustering.Trainers.Salr().Fit(_ml.Data.LoadFromEnumerable(rows)));
        Assert.Contains("'Features' has 4 values, where 3", error.Message);
    }

    [TestMethod]
    public void AMissingOrTextColumnIsNamed()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Cell.Of(Table));

        Assert.Contains(
            "no column 'Features'",
            Assert.Throws<ArgumentException>(() => _ml.Clustering.Trainers.Salr().Fit(data)).Message);
        Assert.Contains(
            "'Name' holds String",
            Assert.Throws<ArgumentException>(() => _ml.Clustering.Trainers.Salr("Name").Fit(data)).Message);
    }

    [TestMethod]
    public void TheContextsSeedFixesTheResult()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Cell.Of(Table));
        SalrModel Fit(int seed) => new MLContext(seed).Clustering.Trainers.Salr(Cell.Scalars).Fit(data).Model;

        Assert.AreEqual(Fit(5).Fingerprint(), Fit(5).Fingerprint());
        Assert.AreNotEqual(Fit(5).Options.Seed, Fit(6).Options.Seed);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AnyThreadCountGivesTheSameModelAndItsCountsAreTheLabels(bool paper)
    {
        // A cache offers a real set of cursors, where an enumerable offers only one.
        IDataView data = _ml.Data.Cache(
            _ml.Data.LoadFromEnumerable(Cell.Of(Populations.Blobs(5, 3, 3, seed: 1).Take(100_000, 1))));
        SalrOptions options = (paper ? SalrOptions.Paper : new SalrOptions()) with
        {
            FeatureColumnNames = Cell.Scalars.FeatureColumnNames,
            ExampleWeightColumnName = "Label",
            Seed = 3,
        };
        SalrTransformer Fit(int threads) => _ml.Clustering.Trainers.Salr(options with { NumberOfThreads = threads }).Fit(data);

        SalrTransformer single = Fit(1);

        Assert.AreEqual(single.Model.Fingerprint(), Fit(5).Model.Fingerprint());
        CollectionAssert.AreEqual(
            single.Model.Clusters.Select(cluster => (int)cluster.Rows).ToArray(),
            Cell.Labels(single.Transform(data))
                .CountBy(label => label)
                .OrderBy(count => count.Key)
                .Select(count => count.Value)
                .ToArray());
    }

    [TestMethod]
    public void AFitReportsProgressAndCanBeCancelled()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Cell.Of(Table));
        using var cancellation = new CancellationTokenSource();
        var stages = new List<string>();
        var progress = new Immediate(report =>
        {
            stages.Add(report.Stage);
            if (report.Stage == "Settling particles")
            {
                cancellation.Cancel();
            }
        });

        Assert.Throws<OperationCanceledException>(
            () => _ml.Clustering.Trainers.Salr(Cell.Scalars).Fit(data, progress, cancellation.Token));
        CollectionAssert.AreEqual(new[] { "Reading rows", "Settling particles" }, stages);
    }

    private sealed class Loose
    {
        public float[] Features { get; set; }
    }

    private sealed class Immediate(Action<SalrProgress> report) : IProgress<SalrProgress>
    {
        public void Report(SalrProgress value) => report(value);
    }
}
