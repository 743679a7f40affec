using Microsoft.ML;
using Salr.ML.Mixtures;
using Salr.ML.Models;
using Salr.ML.Onnx;
using Salr.ML.Rows;
using Salr.ML.Samples;
using Salr.ML.Tests.Clustering;

namespace Salr.ML.Tests.Onnx;

/// <summary>The labeller and its copy in ONNX must say the same. A change to one fails here until the other follows.</summary>
[TestClass]
public sealed class OnnxModelTests
{
    private const int Rows = 20_000;

    [TestMethod]
    [DataRow("three columns")]
    [DataRow("arms")]
    [DataRow("paper")]
    [DataRow("projected")]
    [DataRow("clipped")]
    public void AFittedModelLabelsAlikeAtEveryCut(string kind)
    {
        GeneratedTable table = kind switch
        {
            "arms" => Populations.RareArms(),
            "projected" => Populations.Blobs(4, 80, 1, seed: 1),
            _ => Populations.Blobs([[0, 0, 0], [5, 0, 0], [0, 5, 5]], [0.5, 0.3, 0.2]),
        };
        float[][] rows = table.Take(Rows, seed: 1).Rows;
        if (kind == "clipped")
        {
            rows = Array.ConvertAll(rows, row => Array.ConvertAll(row, value => Math.Clamp(value, -0.3f, 5.1f)));
        }

        var model = SalrModel.Fit(rows[..(kind == "projected" ? 600 : 6000)], kind == "paper" ? SalrOptions.Paper : null);

        Assert.AreEqual(kind == "projected", model.State.Map.Directions is not null);
        Assert.AreEqual(kind == "clipped", model.State.Map.Scales.Any(scale => scale is { FloorDepth: > 0, CeilingDepth: > 0 }));
        rows = [.. rows, .. Strays(model)];
        foreach (SalrModel cut in new[] { model, model.Cut(2), model.Cut(model.Tree.Leaves.Count) })
        {
            OnnxRun.Of(SalrOnnx.Of(cut), rows).AssertAgrees(cut, rows);
        }
    }

    [TestMethod]
    [TestCategory("Vectors")]
    [DataRow("clusters-v1.zip")]
    [DataRow("paper-v1.zip")]
    [DataRow("projected-v1.zip")]
    [DataRow("twelve-columns-v1.zip")]
    public void AVersionOneModelLabelsAlike(string file)
    {
        ITransformer loaded =
            new MLContext().Model.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", file), out var schema);
        SalrModel model = loaded.GetSalrModel();
        float[][] rows = Strays(model);

        OnnxRun.Of(SalrOnnx.Of(loaded, schema), rows).AssertAgrees(model, rows);
    }

    [TestMethod]
    public void RowsMayBeNoneMissingOrHuge()
    {
        var model = SalrModel.Fit([.. Fitting.ThreeBlobs.Take(900, 1).Rows.Select(row => (float[])[.. row, 7])]);
        var onnx = SalrOnnx.Of(model);
        float[][] rows =
        [
            [0, 0, 0, 7], [float.NaN, 0, 0, 7], [0, float.NegativeInfinity, 0, 7], [0, 0, 0, float.NaN],
            [12, 0, 0, 9], [3e38f, 0, -1e9f, 7],
        ];

        var run = OnnxRun.Of(onnx, rows);

        run.AssertAgrees(model, rows);
        CollectionAssert.AreEqual(new long[] { 1, 0, 0, 0, 2 }, run.Labels[..5]);
        Assert.IsEmpty(OnnxRun.Of(onnx, []).Labels);
        Assert.AreEqual(2, OnnxRun.Of(onnx, [rows[4]]).Labels.Single());
    }

    [TestMethod]
    public void OneColumnAndOneClusterAreEnough()
    {
        var model = SalrModel.Fit(Populations.OneGaussian(1, 1).Take(300, 1).Rows);

        var run = OnnxRun.Of(SalrOnnx.Of(model), [[0.5f], [float.NaN]]);

        CollectionAssert.AreEqual(new long[] { 1, 0 }, run.Labels);
        Assert.AreEqual(1, run.Confidences[0], 1e-6);
    }

    /// <summary>A new number may change the labels of rows unlike any above, so the writer has to be looked at.</summary>
    [TestMethod]
    [DataRow(typeof(FeatureMap), "Scales Directions")]
    [DataRow(typeof(ColumnScale), "Column Center Unit Floor FloorDepth Ceiling CeilingDepth LinearReach")]
    [DataRow(typeof(Component), "Mean Whitening LogPeak")]
    [DataRow(typeof(Tails), "Dimensions Freedom")]
    public void TheWriterKnowsEveryNumberThatLabelsARow(Type part, string numbers) =>
        Assert.AreEqual(numbers, string.Join(' ', part.GetConstructors().Single().GetParameters().Select(number => number.Name)));

    /// <summary>Rows where labels are least sure: between two clusters, and a tenth of them far out in one column.</summary>
    private static float[][] Strays(SalrModel model)
    {
        var random = new SeededRandom(1);
        return [.. Enumerable.Range(0, Rows / 2).Select(index =>
        {
            IReadOnlyList<double> from = model.Clusters[random.Next(model.Clusters.Count)].Center;
            IReadOnlyList<double> to = model.Clusters[random.Next(model.Clusters.Count)].Center;
            double along = random.NextDouble();
            float[] row = [.. from.Zip(to, (start, end) => (float)(double.Lerp(start, end, along) + random.NextGaussian()))];
            row[random.Next(row.Length)] *= index % 10 == 0 ? 50 : 1;
            return row;
        })];
    }
}
