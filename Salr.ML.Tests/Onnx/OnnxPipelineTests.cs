using Microsoft.ML;
using Salr.ML.Onnx;
using Salr.ML.Samples;
using Salr.ML.Tests.Pipelines;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Onnx;

[TestClass]
public sealed class OnnxPipelineTests
{
    private static readonly (float[][] Rows, int[] Classes) Table =
        Populations.Blobs([[1, 1, 1], [6, 1, 1], [1, 6, 6]], [0.5, 0.3, 0.2]).Take(1000, 1);

    private static IDataView Cells => Ml.Data.LoadFromEnumerable(Cell.Of(Table));

    [TestMethod]
    public void TheStepsThatMakeTheFeaturesAreWrittenAndOthersAreLeftOut()
    {
        TransformsCatalog steps = Ml.Transforms;
        var fitted = steps.Conversion.MapValueToKey("Name")
            .Append(steps.Arcsinh(5, "B"))
            .Append(steps.NormalizeMinMax([new("C"), new("A")], fixZero: false))
            .Append(steps.CopyColumns("D", "C"))
            .Append(steps.Concatenate("Features", "D", "A", "B"))
            .Append(steps.NormalizeMeanVariance("Features"))
            .Append(steps.Conversion.ConvertType("Features", outputKind: Microsoft.ML.Data.DataKind.Double))
            .Append(steps.NormalizeMeanVariance("Features", fixZero: false))
            .Append(Ml.Clustering.Trainers.Salr())
            .Append(steps.CopyColumns("Kind", "PredictedLabel"))
            .Fit(Cells);
        IDataView labelled = fitted.Transform(Cells);

        var onnx = SalrOnnx.Of(fitted, Cells.Schema);

        var run = OnnxRun.Of(onnx, [.. Table.Rows.Select(row => new[] { row[2], row[0], row[1] })]);
        run.AssertAgrees(labelled.Numbers("PredictedLabel"), labelled.Numbers("Confidence"));
        Assert.AreEqual("""["C","A","B"]""", run.Metadata["feature_names"]);
        CollectionAssert.AreEquivalent(new[] { "arcsinh with cofactor 5", "normalisation" }, onnx.Steps.ToArray());
    }

    [TestMethod]
    [DataRow("the expression 'x => x * x'")]
    [DataRow("NormalizingTransformer that bins")]
    [DataRow("MissingValueReplacingTransformer, which makes the column 'A'")]
    public void AStepThatCannotBeWrittenIsNamed(string phrase)
    {
        IEstimator<ITransformer> step = phrase[0] switch
        {
            't' => Ml.Transforms.Expression("A", "x => x * x", "A"),
            'N' => Ml.Transforms.NormalizeBinning("A"),
            _ => Ml.Transforms.ReplaceMissingValues("A"),
        };

        AssertIsRefused(step.Append(Ml.Clustering.Trainers.Salr(Cell.Scalars)), phrase);
    }

    [TestMethod]
    public void ALaterStepMayNotChangeTheOutputs() => AssertIsRefused(
        Ml.Clustering.Trainers.Salr(Cell.Scalars).Append(Ml.Transforms.CopyColumns("Confidence", "A")), "replaces 'Confidence'");

    [TestMethod]
    public void AnotherKindOfModelIsNamed() =>
        AssertIsRefused(
            Ml.Transforms.Concatenate("Features", "A").Append(Ml.Clustering.Trainers.KMeans()), "ClusteringPrediction");

    private static void AssertIsRefused(IEstimator<ITransformer> pipeline, string phrase) =>
        AssertRefused<InvalidDataException>(() => SalrOnnx.Of(pipeline.Fit(Cells), Cells.Schema), phrase);
}
