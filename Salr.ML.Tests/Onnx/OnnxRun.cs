using Microsoft.ML.OnnxRuntime;
using Salr.ML.Onnx;

namespace Salr.ML.Tests.Onnx;

/// <summary>What ONNX Runtime says of some rows.</summary>
internal sealed record OnnxRun(long[] Labels, float[] Confidences, Dictionary<string, string> Metadata)
{
    public static OnnxRun Of(SalrOnnx onnx, IReadOnlyList<float[]> rows)
    {
        using var file = new MemoryStream();
        onnx.WriteTo(file);
        return Of(file.ToArray(), rows);
    }

    public static OnnxRun Of(byte[] file, IReadOnlyList<float[]> rows)
    {
        OrtEnv.Instance().DisableTelemetryEvents();
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(file, options);
        using var features = OrtValue.CreateTensorValueFromMemory(
            rows.SelectMany(row => row).ToArray(), [rows.Count, session.InputMetadata["Features"].Dimensions[1]]);
        using var running = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> outputs =
            session.Run(running, ["Features"], [features], ["PredictedLabel", "Confidence"]);
        return new OnnxRun(
            outputs[0].GetTensorDataAsSpan<long>().ToArray(),
            outputs[1].GetTensorDataAsSpan<float>().ToArray(),
            session.ModelMetadata.CustomMetadataMap);
    }

    /// <summary>Allows one row in 10,000 another label, or a confidence that differs in the third place.</summary>
    public void AssertAgrees(IReadOnlyList<double> labels, IReadOnlyList<double> confidences)
    {
        Assert.HasCount(labels.Count, Labels);
        Assert.IsGreaterThan(1, labels.Where(label => label > 0).Distinct().Count(), "One cluster would prove nothing.");
        string[] differing = [.. Enumerable.Range(0, Labels.Length)
            .Where(row => Labels[row] != labels[row] || !(Math.Abs(Confidences[row] - confidences[row]) < 1e-3))
            .Select(row => $"row {row}: {Labels[row]} at {Confidences[row]}, not {labels[row]} at {confidences[row]}")];
        Assert.IsLessThanOrEqualTo(Labels.Length / 10_000, differing.Length, $"{differing.Length}: {differing.FirstOrDefault()}");
    }

    public void AssertAgrees(SalrModel model, IEnumerable<float[]> rows)
    {
        SalrPrediction[] ours = [.. rows.Select(model.Predict)];
        AssertAgrees([.. ours.Select(row => (double)row.PredictedLabel)], [.. ours.Select(row => (double)row.Confidence)]);
    }
}
