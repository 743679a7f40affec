using Microsoft.ML;
using PureHDF;
using PureHDF.VOL.Native;
using Salr.ML.IO;
using Salr.ML.Tests.Cli;
using static Salr.ML.Tests.IO.AnnDataBuilder;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class AnnDataTests : IDisposable
{
    private static readonly float[][] s_small = [[1, 0], [0, 2.5f]];

    private readonly ScratchFolder _folder = new();

    private enum Flag : byte
    {
        FALSE,
        TRUE,
    }

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("dense")]
    [DataRow("csr")]
    [DataRow("csc")]
    public void EveryStorageGivesTheSameRowsAcrossBlocks(string storage)
    {
        var random = new SeededRandom(3);
        float[][] rows = [.. Enumerable.Range(0, 40_000).Select(_ => new[] { Draw(), 0, Draw(), Draw() })];
        using Table table = _folder.Open(Cells(rows, storage).ToBytes());
        Assert.IsGreaterThan(2, table.View.Files[0].BlockCount);
        Assert.AreEqual("CD3,CD4,CD5,CD6", string.Join(',', table.FeatureNames));
        Assert.AreEqual("cell39999", table.Texts("index")[^1]);
        foreach ((int column, string name) in table.FeatureNames.Index())
        {
            Assert.IsTrue(rows.Select(row => (double)row[column]).SequenceEqual(table.Numbers(name)), name);
        }

        float Draw() => random.Next(3) == 0 ? 0 : (float)random.NextGaussian();
    }

    [TestMethod]
    public void ObsIsCarriedAlongAndNotClusteredOn()
    {
        Flag[] mask = [Flag.FALSE, Flag.TRUE];
        H5File file = Cells(s_small, "dense");
        file["obs"] = Frame(
            ["a", "b"],
            ("donor", new H5Group { ["codes"] = new sbyte[] { 1, -1 }, ["categories"] = new[] { "x", "Zoë" } }),
            ("age", new H5Group { ["values"] = new[] { 41, 0 }, ["mask"] = mask }),
            ("barcode", new[] { long.MaxValue, 1 }),
            ("doublet", mask),
            ("CD3", new[] { 0.1f, 7 }));
        using Table table = _folder.Open(file.ToBytes());
        Assert.AreEqual("index,donor,age,barcode,doublet,CD3_2,CD3,CD4", string.Join(',', table.Names()));
        Assert.AreEqual("a|Zoë|41|9223372036854775807|False|0.1|1|0/b||NaN|1|True|7|0|2.5", table.Cells());
        Assert.AreEqual("CD3,CD4", string.Join(',', table.FeatureNames));
    }

    [TestMethod]
    [DataRow("X_pca", "X_pca.1", 7)]
    [DataRow("counts", "CD3", 9)]
    [DataRow("layers/counts", "CD3", 9)]
    public void AnotherMatrixMayBeChosen(string matrix, string column, double value)
    {
        H5File file = Cells(s_small, "dense");
        file["obsm"] = new H5Group { ["X_pca"] = Matrix([[7], [8]], "dense") };
        file["layers"] = new H5Group { ["counts"] = Matrix([[9, 0], [0, 1]], "csr") };
        byte[] bytes = file.ToBytes();
        using Table table = _folder.Open(bytes, new TableOptions { Matrix = matrix });
        Assert.AreEqual(value, table.Numbers(column)[0]);
        AssertRefused<InvalidDataException>(
            () => _folder.Open(bytes, new TableOptions { Matrix = "pca" }), "'pca'", "X, X_pca, counts");
    }

    [TestMethod]
    [DataRow("shape", "The limits are")]
    [DataRow("indices", "do not agree")]
    [DataRow("indptr", "do not agree")]
    [DataRow("obs", "has 1 rows")]
    [DataRow("categories", "a category twice")]
    public void FaultsAreNamed(string part, string phrase)
    {
        H5File file = Cells(s_small, "csr");
        var matrix = (H5Group)file["X"];
        matrix.Attributes["shape"] = new long[] { 2, part == "shape" ? 60_000 : 2 };
        matrix["indices"] = new[] { 0, part == "indices" ? 2 : 1 };
        matrix["indptr"] = part == "indptr" ? new[] { 0, 2, 1 } : [0, 1, 2];
        var kinds = new H5Group { ["codes"] = new[] { 0, 1 }, ["categories"] = new[] { "x", part == "categories" ? "x" : "y" } };
        file["obs"] = Frame(part == "obs" ? ["a"] : ["a", "b"], ("kind", kinds));
        AssertRefused<InvalidDataException>(() => _folder.Open(file.ToBytes()), phrase);
    }

    [TestMethod]
    public void ClusteredRowsAreWrittenWithTheFeaturesAsXAndTheClusterAsCategories()
    {
        string input = _folder.Write("in.csv", BlobsCsv("index,id,area,level,a/b", "c{0},{0},{1},{2},x{3}"));
        CliRun.Of("cluster", input, "--out", _folder.PathOf("rows.h5ad")).Succeeds();
        CliRun.Of("cluster", input, "--out", _folder.PathOf("rows.csv")).Succeeds();
        using Table written = Ml.Data.LoadTable(_folder.PathOf("rows.h5ad"));
        using Table text = Ml.Data.LoadTable(_folder.PathOf("rows.csv"));
        Assert.AreEqual("index,id,a_b,cluster,confidence,area,level", string.Join(',', written.Names()));
        CollectionAssert.AreEqual(text.Numbers("level"), written.Numbers("level"));
        CollectionAssert.AreEqual(text.Texts("index"), written.Texts("index"));
        CollectionAssert.AreEqual(text.Texts("a/b"), written.Texts("a_b"));
        CollectionAssert.AreEqual(text.Numbers("cluster").Select(label => $"{label}").ToArray(), written.Texts("cluster"));
    }

    [TestMethod]
    [DataRow(1, false)]
    [DataRow(9, true)]
    public void AMatrixOfMostlyZerosIsWrittenSparse(int period, bool isSparse)
    {
        float[][] rows = [.. Enumerable.Range(0, 50_000)
            .Select(row => new[] { row % period == 0 ? row : 0f, row % period == 0 ? 0.1f : 0, 0 })];
        using Table table = _folder.Open(Cells(rows, "dense").ToBytes());
        Ml.Data.SaveTable(table, _folder.PathOf("out.h5ad"));
        using (NativeFile file = H5File.OpenRead(_folder.PathOf("out.h5ad")))
        {
            Assert.AreEqual(isSparse, file.Get("X") is IH5Group);
        }

        using Table again = Ml.Data.LoadTable(_folder.PathOf("out.h5ad"));
        Assert.IsTrue(table.FeatureNames.All(name => table.Numbers(name).SequenceEqual(again.Numbers(name))));
        Assert.IsTrue(table.Texts("index").SequenceEqual(again.Texts("index")));
    }
}
