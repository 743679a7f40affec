using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Pipelines;
using Salr.ML.Samples;
using Salr.ML.Tests.Clustering;

namespace Salr.ML.Tests.Pipelines;

[TestClass]
public sealed class SavedModelTests
{
    private static readonly (float[][] Rows, int[] Classes) Table = Fitting.ThreeBlobs.Take(1500, 1);

    [TestMethod]
    [DataRow(false, 3)]
    [DataRow(true, 3)]
    [DataRow(true, 1)]
    public void ALoadedModelSaysWhatTheFittedOneDid(bool inChain, int clusters)
    {
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromEnumerable(
            [.. Cell.Of(clusters == 1 ? Populations.OneGaussian(3, 1).Take(500, 1) : Table), new Cell { A = float.NaN }]);
        ITransformer fitted = inChain
            ? ml.Transforms.Concatenate("Features", "A", "B", "C")
            .Append(ml.Clustering.Trainers.Salr())
            .Append(ml.Transforms.CopyColumns("Kind", "PredictedLabel"))
            .Fit(data)
            : ml.Clustering.Trainers.Salr(Cell.Scalars).Fit(data);

        // Saving the loaded model again must lose nothing either.
        ITransformer loaded = SaveAndLoad(SaveAndLoad(fitted, data), data);

        CollectionAssert.AreEqual(Predictions(fitted, data), Predictions(loaded, data));
        CollectionAssert.AreEquivalent(Columns(fitted, data), Columns(loaded, data));
        Assert.AreEqual(fitted.GetSalrModel().Fingerprint(), loaded.GetSalrModel().Fingerprint());
        Assert.AreEqual(
            ml.Clustering.Evaluate(fitted.Transform(data)).AverageDistance,
            ml.Clustering.Evaluate(loaded.Transform(data)).AverageDistance,
            1e-9);
        using var engine = ml.Model.CreatePredictionEngine<Cell, SalrPrediction>(loaded);
        CollectionAssert.AreEqual(
            fitted.GetSalrModel().Predict(1, 2, 3).Score,
            engine.Predict(new Cell { A = 1, B = 2, C = 3 }).Score);
    }

    [TestMethod]
    public void FormatVersionOneStillOpens()
    {
        var ml = new MLContext();

        ITransformer loaded = ml.Model.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", "clusters-v1.zip"), out _);

        CollectionAssert.AreEqual(Table.Classes, Cell.Labels(loaded.Transform(ml.Data.LoadFromEnumerable(Cell.Of(Table)))));
        SalrModel model = loaded.GetSalrModel();
        Assert.AreEqual(1500, model.Clusters.Sum(cluster => cluster.Rows));
        Assert.IsLessThan(0.3, Fitting.Distance(model.Clusters[2].Center, [0, 12, 12]));
        Assert.AreEqual(7, model.Options.Seed);
    }

    [TestMethod]
    public void ANewerOrDamagedModelGetsAClearError()
    {
        string text = SalrModel.Fit(Table.Rows).ToText();
        string Message(string state) => Assert.Throws<InvalidDataException>(() =>
        {
            var ml = new MLContext();
            IDataView data = ml.Data.LoadFromEnumerable(Cell.Of(Table));
            SaveAndLoad(StateCarrier.Carry(ml, SavedChain.ModelColumn, state).Fit(data), data).GetSalrModel();
        }).Message;

        Assert.Contains("format version 3", Message("3" + text[1..]));
        Assert.Contains("damaged", Message(text.Replace("\"Rows\":", "\"Rows\":1", StringComparison.Ordinal)));
        Assert.Contains("damaged", Message(text[..40]));
    }

    private static ITransformer SaveAndLoad(ITransformer transformer, IDataView data)
    {
        using var file = new MemoryStream();
        new MLContext().Model.Save(transformer, data.Schema, file);
        file.Position = 0;
        return new MLContext().Model.Load(file, out _);
    }

    private static string[] Columns(ITransformer transformer, IDataView data) =>
        [.. transformer.GetOutputSchema(data.Schema)
            .Where(column => !column.IsHidden)
            .Select(column => $"{column.Name} {column.Type}")];

    private static float[] Predictions(ITransformer transformer, IDataView data) => [.. new MLContext().Data
        .CreateEnumerable<SalrPrediction>(transformer.Transform(data), reuseRowObject: false)
        .SelectMany(row => (float[])[row.PredictedLabel, row.Confidence, row.OutlierScore, .. row.Score])];
}
