using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.Tests.Cli;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class FcsWritingTests : IDisposable
{
    private static readonly FcsBuilder s_cells =
        new FcsBuilder(["FL1-A", "FL2-A"], [.. Blobs(300).Select(blob => new[] { blob.Area, 100 + (8 * blob.Level) })])
        .WithMarkers("CD3")
        .With("$SPILLOVER", "2,FL1-A,FL2-A,1,0.2,0,1")
        .With("TUBE NAME", "Zoë's\f|/ tube");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow(0, false)]
    [DataRow(0, true)]
    [DataRow(8, false)]
    [DataRow(16, true)]
    public void TheOriginalComesBackWithTheSameWholeLabelsAsInCsv(int bits, bool isBigEndian)
    {
        FcsBuilder cells = s_cells with { Bits = bits == 0 ? null : [bits, bits], IsBigEndian = isBigEndian };
        string input = _folder.Write("in.fcs", (bits == 0 ? cells : cells.With("$P1E", "4,0").With("$P2G", "2")).Build());
        Cluster("rows.fcs", input);
        Cluster("rows.csv", input);

        using Table original = Ml.Data.LoadTable(input);
        using Table written = Open("rows.fcs");
        using Table text = Open("rows.csv");
        Assert.AreEqual("CD3,FL2-A,cluster,confidence", string.Join(',', written.Names()));
        CollectionAssert.AreEqual(original.FeatureNames.ToArray(), written.FeatureNames.ToArray());
        CollectionAssert.AreEqual(original.Numbers("CD3"), written.Numbers("CD3"));
        CollectionAssert.AreEqual(original.Numbers("FL2-A"), written.Numbers("FL2-A"));
        CollectionAssert.AreEqual(text.Numbers("cluster"), written.Numbers("cluster"));
        Assert.IsLessThan(1e-4, text.Numbers("confidence").Zip(written.Numbers("confidence"), (a, b) => Math.Abs(a - b)).Max());
        Assert.AreEqual(0.2, written.Spillover[0, 1]);
        Assert.AreEqual(s_cells.Keywords["TUBE NAME"], ((FcsFile)written.View.Files[0]).Keywords["TUBE NAME"]);
    }

    [TestMethod]
    public void EachInputAndDataSetGetsAFileOfItsOwn()
    {
        FcsBuilder few = s_cells with { Events = s_cells.Events[..51] };
        string plate = _folder.Write("plate.fcs", FcsBuilder.Chain(few.With("$WELLID", "../A1"), s_cells.With("$WELLID", "A2")));
        string empty = _folder.Write("empty.fcs", (s_cells with { Events = [] }).Build());
        string output = Cluster("rows.fcs", empty, plate, _folder.Write("day.fcs", few.Build()), "--data-set", "all").Out;
        foreach ((string name, int events) in new[] { ("empty", 0), ("plate_.._A1", 51), ("plate_A2", 300), ("day", 51) })
        {
            using Table written = Open($"rows_{name}.fcs");
            Assert.AreEqual(events, written.GetRowCount());
            Assert.IsTrue(
                written.Numbers("cluster").Index().All(label => label.Item == written.Numbers("cluster")[label.Index % 2]));
            Assert.Contains($"rows_{name}.fcs", output);
        }

        Assert.IsFalse(File.Exists(_folder.PathOf("rows.fcs")));
    }

    [TestMethod]
    public void ADerivedNameNeverReplacesAnInput()
    {
        string[] inputs = [_folder.Write("a.fcs", s_cells.Build()), _folder.Write("rows_a.fcs", s_cells.Build())];
        CliRun.Of(["cluster", .. inputs, "--out", _folder.PathOf("rows.fcs")]).Fails(2, "rows_a.fcs is an input");
        CollectionAssert.AreEqual(s_cells.Build(), File.ReadAllBytes(inputs[1]));
    }

    [TestMethod]
    public void AnEarlierOutputKeepsItsResultsApart()
    {
        Cluster("once.fcs.gz", _folder.Write("in.fcs", s_cells.Build()));
        Assert.Contains("Columns used (2)", Cluster("twice.fcs", _folder.PathOf("once.fcs.gz")).Out);
        using Table written = Open("twice.fcs");
        Assert.AreEqual("CD3,FL2-A,input_cluster,input_confidence,cluster,confidence", string.Join(',', written.Names()));
    }

    [TestMethod]
    public void AnotherTableGivesItsNumbersAndAWarningOfItsText()
    {
        string input = _folder.Write("in.csv", BlobsCsv("name,area,level", "c{0},{1},{2}"));
        Assert.Contains("not written: name", Cluster("rows.fcs", input).Error);
        using Table written = Open("rows.fcs");
        Assert.AreEqual("area,level,cluster,confidence", string.Join(',', written.Names()));
        Assert.AreEqual((float)Blobs(300)[299].Level, written.Numbers("level")[299]);

        using Table table = Ml.Data.LoadTable(input);
        AssertRefused<ArgumentException>(() => Ml.Data.SaveTable(table, _folder.PathOf("all.fcs")), "only numbers", "name");
    }

    private Table Open(string name) => Ml.Data.LoadTable(_folder.PathOf(name));

    private CliRun Cluster(string output, params string[] arguments) =>
        CliRun.Of(["cluster", .. arguments, "--out", _folder.PathOf(output)]).Succeeds();
}
