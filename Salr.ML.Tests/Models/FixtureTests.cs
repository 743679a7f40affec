using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Tests.Models;

/// <summary>
/// Saved models of each format version. Beside each is what the code that saved it said of some rows, once it had
/// loaded it, a line each: the features; then the label, confidence, outlier score and scores.
/// </summary>
[TestClass]
public sealed class FixtureTests
{
    [TestMethod]
    [TestCategory("Vectors")]
    [DataRow("paper-v1")]
    [DataRow("twelve-columns-v1")]
    [DataRow("projected-v1")]
    [DataRow("tree-v2")]
    public void ASavedModelStillSaysWhatItSaid(string name)
    {
        ITransformer loaded = Load(name);
        SalrModel model = loaded.GetSalrModel();
        (float[] Row, float[] Said)[] lines = Lines(name);
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[0].ColumnType = new VectorDataViewType(NumberDataViewType.Single, model.FeatureNames.Count);
        var ml = new MLContext();
        IDataView rows = ml.Data.LoadFromEnumerable(lines.Select(line => new Row { Features = line.Row }).ToList(), schema);

        SalrPrediction[] piped = [.. ml.Data.CreateEnumerable<SalrPrediction>(loaded.Transform(rows), reuseRowObject: false)];
        SalrModel savedAgain = SalrModel.Parse(model.ToText());

        foreach ((int index, (float[] row, float[] said)) in lines.Index())
        {
            AssertSays(said, piped[index]);
            AssertSays(said, savedAgain.Predict(row));
        }
    }

    [TestMethod]
    public void AVersionOneTreeIsFlatAndSaysSoWhenCut()
    {
        SalrModel model = Load("twelve-columns-v1").GetSalrModel();

        CollectionAssert.AreEquivalent(
            model.Clusters.Select(cluster => cluster.Node).ToArray(), model.Tree.Root.Children.ToArray());
        Assert.HasCount(model.Clusters.Count, model.Tree.Leaves);
        Assert.IsTrue(model.Clusters.All(cluster => double.IsNaN(cluster.Stability)));
        Assert.HasCount(1, model.Cut(1).Clusters);
        Assert.Contains("Fit again", Assert.Throws<InvalidDataException>(() => model.Cut(2)).Message);
    }

    [TestMethod]
    public void VersionTwoKeepsItsTreeNamesAndCut()
    {
        SalrModel model = Load("tree-v2").GetSalrModel();

        Assert.HasCount(6, model.Clusters);
        Assert.HasCount(4, model.CutAtResolution(1).Clusters);
        Assert.AreEqual("T cells", model.Tree[2].Name);
        Assert.AreEqual(3000, model.Tree.Root.Rows);
        Assert.AreEqual("Leaf", model.Options.LeafColumnName);
        Assert.IsTrue(model.Tree.Nodes.All(node => node.Stability is > 0 and <= 1));
    }

    [TestMethod]
    public void LabellingTakesTheTailsFromTheRecordAndNotFromTheCode()
    {
        SalrModel model = Load("tree-v2").GetSalrModel();
        float[] row = Lines("tree-v2")[0].Row;

        var heavier = new SalrModel(model.State with { Tails = model.State.Tails with { Freedom = 3 } });

        Assert.IsLessThan(model.Predict(row).Score.Max(), SalrModel.Parse(heavier.ToText()).Predict(row).Score.Max());
    }

    private static void AssertSays(float[] said, SalrPrediction prediction)
    {
        float[] says = [prediction.PredictedLabel, prediction.Confidence, prediction.OutlierScore, .. prediction.Score];
        Assert.HasCount(said.Length, says);
        for (int i = 0; i < said.Length; i++)
        {
            Assert.AreEqual(said[i], says[i], 1e-4 * (1 + said[i]), $"Value {i} of {string.Join(", ", said)}");
        }
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Fixtures", file);

    private static ITransformer Load(string name) => new MLContext().Model.Load(PathOf(name + ".zip"), out _);

    private static (float[] Row, float[] Said)[] Lines(string name) =>
        [.. File.ReadLines(PathOf(name + ".txt")).Select(line => line.Split(';')).Select(halves => (Parse(halves[0]), Parse(halves[1])))];

    private static float[] Parse(string list) =>
        Array.ConvertAll(list.Split(','), number => float.Parse(number, CultureInfo.InvariantCulture));

    private sealed class Row
    {
        public float[] Features { get; set; }
    }
}
