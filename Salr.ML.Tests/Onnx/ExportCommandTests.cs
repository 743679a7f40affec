using System.Text.Json;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Samples;
using Salr.ML.Tests.Cli;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Onnx;

[TestClass]
public sealed class ExportCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Model => _folder.PathOf("model.zip");

    private string Onnx => _folder.PathOf("model.onnx");

    private string Rows => _folder.PathOf("rows.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("", "F1 F2 F3 F4 F5 F6")]
    [DataRow("--columns F4,F2,F3", "F4 F2 F3 F1 F5 F6")]
    [DataRow("--no-compensate", "F1 F2 F3 F4 F5 F6")]
    public void ACytometryModelTakesRawValues(string flags, string order)
    {
        string[] channels = ["F1", "F2", "F3", "F4", "F5", "F6"];
        string spill = string.Join(',', Enumerable.Range(0, 36).Select(cell => cell % 7 == 0 ? "1" : $"0.0{1 + (cell % 5)}"));
        double[][] events = [.. Populations.Blobs(3, 6, 2, seed: 2).Take(2000, 1).Rows
            .Select(row => Array.ConvertAll(row, value => Math.Min(150 * Math.Sinh(value / 2), 700)))];
        string file = _folder.Write(
            "cells.fcs", new FcsBuilder(channels, events).With("$SPILLOVER", $"6,{string.Join(',', channels)},{spill}").Build());
        Fit(file, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        CliRun export = Export().Succeeds();

        Assert.Contains(order.Replace(" ", ", "), export.Out);
        Assert.AreEqual(flags != "--no-compensate", export.Out.Contains("compensation"));
        AssertAgreesWithRows(file);
    }

    [TestMethod]
    public void AVersionOneCytometryModelTakesRawValues()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "cytometry-v1.zip"), Model);
        double[][] events = [.. Enumerable.Range(0, 2500).Select(row => new[] { 40.0 * (row % 50), 20.0 * (row / 50) })];
        string file = _folder.Write("cells.fcs", new FcsBuilder(["CD3", "FL2-A"], events).Build());
        CliRun.Of("predict", file, "--model", Model, "--out", Rows).Succeeds();

        Export().Succeeds();

        AssertAgreesWithRows(file);
    }

    [TestMethod]
    [DataRow("tables/cytometry/samusik_01_subset.csv", "--exclude", "label")]
    [DataRow("formats/fcs/flowsom_68983.fcs", "--seed", "1")]
    public void ARealSampleLabelsAlikeAtAnotherCut(string sample, string flag, string value)
    {
        string file = SharedData.PathOf(sample);
        Fit(file, flag, value);
        CliRun.Of("predict", file, "--model", Model, "--out", Rows, "--k", "15").Succeeds();

        Export("--k", "15").Succeeds();

        AssertAgreesWithRows(file);
    }

    [TestMethod]
    public void ABatchCorrectionIsRefused()
    {
        string days = BlobsCsv("day,area,level", "a,{1},{2}") + BlobsCsv("", "b,{1},{2}", seed: 2).TrimStart();
        Fit(_folder.Write("cells.csv", days), "--batch", "day");
        Export().Fails(1, Model, "--batch");
        Assert.IsFalse(File.Exists(Onnx));
    }

    [TestMethod]
    public void AColumnThatFloatsCannotHoldIsRefused()
    {
        Fit(_folder.Write("cells.csv", BlobsCsv("mass,level", "1000000{1:000.00},{2}")), "--columns", "mass,level");
        Export().Fails(1, "too coarse", "'mass'");
    }

    [TestMethod]
    public void OtherFilesAreRefusedAndTheModelIsNotOverwritten()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "nuclei-model-1.zip"), Model);
        Export().Fails(1, Model, "nuclei detector");
        CliRun.Of("export", "--model", Model, "--onnx", Model).Fails(2, "overwritten");
        File.WriteAllText(Model, "text");
        Export().Fails(1, Model, "not a zip");
    }

    private void Fit(string file, params string[] flags) =>
        CliRun.Of(["cluster", file, "--out", Rows, "--model", Model, .. flags]).Succeeds();

    private CliRun Export(params string[] flags) => CliRun.Of(["export", "--model", Model, "--onnx", Onnx, .. flags]);

    /// <summary>Feeds the file's own values, by the names that the ONNX file gives.</summary>
    private void AssertAgreesWithRows(string file)
    {
        byte[] onnx = File.ReadAllBytes(Onnx);
        using Table input = Ml.Data.LoadTable(file);
        using Table labelled = Ml.Data.LoadTable(Rows);
        double[][] columns =
            [.. JsonSerializer.Deserialize<string[]>(OnnxRun.Of(onnx, []).Metadata["feature_names"]).Select(input.Numbers)];
        float[][] rows = [.. columns[0].Select((_, row) => Array.ConvertAll(columns, column => (float)column[row]))];
        OnnxRun.Of(onnx, rows).AssertAgrees(labelled.Numbers("cluster"), labelled.Numbers("confidence"));
    }
}
