using Microsoft.ML;
using Salr.ML.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

/// <summary>The same cells, measured on days with different spillover.</summary>
[TestClass]
public sealed class CompensationTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Model => _folder.PathOf("model.zip");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("version 1")]
    [DataRow("a matrix")]
    [DataRow("no matrix")]
    public void PredictingCompensatesEachFileByItsOwnMatrix(string fittedWith)
    {
        if (fittedWith == "version 1")
        {
            File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "cytometry-v1.zip"), Model);
        }
        else
        {
            Fit(new(), fittedWith == "a matrix" ? Day(0.2) : Day(0).With("$SPILLOVER", null));
        }

        using Table days = Open(Day(0.6), Day(0), Day(0.2));
        using ClusteredTable predicted = Ml.Clustering.PredictTable(days, Model);
        AssertAreTheDyes(predicted.Rows);
        Assert.IsEmpty(predicted.Warnings);
        double[][] labels = [.. predicted.Rows.Numbers("cluster").Chunk(300)];
        Assert.AreNotEqual(labels[0][0], labels[0][1]);
        Array.ForEach(labels, day => CollectionAssert.AreEqual(labels[2], day));
    }

    [TestMethod]
    public void AFileWithNoMatrixGetsTheModelsAndAWarning()
    {
        Fit(new(), Day(0.2));
        using Table days = Open(Day(0.2).With("$SPILLOVER", null), Day(0.6));
        using ClusteredTable predicted = Ml.Clustering.PredictTable(days, Model);
        AssertAreTheDyes(predicted.Rows);
        Assert.Contains(days.View.Files[0].Path, predicted.Warnings.Single());
        Assert.DoesNotContain(days.View.Files[1].Path, predicted.Warnings.Single());
    }

    [TestMethod]
    public void AModelFittedWithoutCompensationPredictsWithoutIt()
    {
        string fitted = Fit(new() { Compensate = false }, Day(0.2)).Cells;
        using Table day = Open(Day(0.2));
        using ClusteredTable predicted = Ml.Clustering.PredictTable(day, Model);
        Assert.AreEqual(fitted, predicted.Rows.Cells());
        Assert.Contains("matrix is not used", predicted.Warnings.Single());
    }

    [TestMethod]
    public void MatricesAreTheSameWhateverTheirOrderAndTheChannelsNames()
    {
        FcsBuilder reordered = Day(0.2).With("$SPILLOVER", "2,FL2-A,FL1-A,1,0,0.2,1").With("$P3S", "CD4");
        Assert.IsFalse(Fit(new(), Day(0.2), reordered).Warnings.Contains("spillover"));
        Assert.Contains("different spillover", Fit(new(), Day(0.2), Day(0.3)).Warnings);
        Assert.Contains("no spillover matrix", Fit(new(), Day(0.2), Day(0).With("$SPILLOVER", null)).Warnings);
    }

    private static FcsBuilder Day(double spill) =>
        new FcsBuilder(
            ["Time", "FL1-A", "FL2-A"],
            [.. Blobs(300).Select((blob, row) => new[] { row, 10 * blob.Area, (30 * blob.Level) + (spill * 10 * blob.Area) })])
        .With("$SPILLOVER", FormattableString.Invariant($"2,FL1-A,FL2-A,1,{spill},0,1"))
        .With("$P2S", "CD3");

    private static void AssertAreTheDyes(IDataView rows)
    {
        double[] dyes = [.. Blobs(300).Select(blob => Math.Asinh(30 * blob.Level / 150))];
        Assert.IsLessThan(1e-5, rows.Numbers("FL2-A").Select((value, row) => Math.Abs(value - dyes[row % 300])).Max());
    }

    private (string Cells, string Warnings) Fit(TableFitOptions options, params FcsBuilder[] files)
    {
        using Table table = Open(files);
        using ClusteredTable fitted = Ml.Clustering.FitTable(table, options);
        fitted.Save(new TableOutputs { Model = Model });
        return (fitted.Rows.Cells(), string.Join(' ', fitted.Warnings));
    }

    private Table Open(params FcsBuilder[] files) =>
        Ml.Data.LoadTable([.. files.Select(file => _folder.Write($"{Guid.NewGuid():N}.fcs", file.Build()))]);
}
