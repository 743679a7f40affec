using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Tests.Cli;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class MarkerMatchingTests : IDisposable
{
    private static readonly FcsBuilder s_panel = new(["FITC-A", "PE-A", "APC-A"], [[1, 2, 3]]);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("CD19", "CD-19", true)]
    [DataRow("HLA-DR", "hladr", true)]
    [DataRow("TCR Va7.2", "TCR_Va7_2", true)]
    [DataRow("CD3 (FITC)", "CD3-FITC", true)]
    [DataRow("CD4+", "CD4-", false)]
    [DataRow("CD4", "CD4-", false)]
    [DataRow("CD4- CD8+", "CD4 CD8+", false)]
    [DataRow("CD11", "CD1-1", false)]
    [DataRow("CD8", "CD8a", false)]
    public void PunctuationDoesNotMatterButSignsAndDigitsDo(string first, string second, bool areOne)
    {
        using Table table = Open(new(), s_panel.WithMarkers("A", "B", first), s_panel.WithMarkers("A", "B", second));
        Assert.HasCount(areOne ? 3 : 2, table.FeatureNames);
    }

    [TestMethod]
    public void MarkersMatchAndNotDetectors()
    {
        using Table table = Open(new(), s_panel.WithMarkers("CD3", "CD4", "CD8"), s_panel.WithMarkers(null, "cd-3", "CD4"));
        CollectionAssert.AreEqual(new double[] { 1, 2 }, table.Numbers("CD3"));
        CollectionAssert.AreEqual(new double[] { 2, 3 }, table.Numbers("CD4"));
    }

    [TestMethod]
    [DataRow("CD8a", "--rename CD8a=CD8")]
    [DataRow("T cell's $(x)", @"--rename 'T cell'\''s $(x)=CD8'")]
    public void TheWarningGivesTheFlagThatSettlesIt(string other, string flag)
    {
        FcsBuilder[] files = [s_panel.WithMarkers("CD3", "CD4", "CD8"), s_panel.WithMarkers("CD3", "CD4", other)];
        using Table apart = Open(new(), files);
        Assert.IsNotEmpty(apart.Choice.Advice);
        Array.ForEach(apart.Choice.Advice, advice => Assert.Contains(flag, advice));

        using Table joined = Open(new() { Rename = new Dictionary<string, string> { [other] = "CD8" } }, files);
        Assert.AreEqual("CD3,CD4,CD8", string.Join(',', joined.FeatureNames));
        Assert.IsEmpty(joined.Choice.Advice);
    }

    [TestMethod]
    public void ARenamedChannelKeepsItsPlaceInTheMatrix()
    {
        var swap = new TableOptions { Rename = new Dictionary<string, string> { ["CD3"] = "CD4", ["PE-A"] = "CD3" } };
        using Table table = Open(swap, s_panel.WithMarkers("CD3", "CD4").With("SPILL", "2,FITC-A,PE-A,1,0.2,0,1"));
        Assert.AreEqual("CD4,CD3", string.Join(',', table.Spillover.Channels));
        Assert.AreEqual(1, table.Numbers("CD4").Single());
    }

    [TestMethod]
    [DataRow("aera=size", "Did you mean 'area'?")]
    [DataRow("area=level", "two columns 'level'")]
    [DataRow("area", "OLD=NEW")]
    [DataRow("area=", "OLD=NEW")]
    [DataRow("area=a,area=b", "twice")]
    public void AMistakenRenameIsNamed(string rename, string phrase) =>
        CliRun.Of("cluster", _folder.Write("a.csv", BlobsCsv()), "--out", _folder.PathOf("out.csv"), "--rename", rename)
            .Fails(2, phrase);

    private Table Open(TableOptions options, params FcsBuilder[] files) =>
        Ml.Data.LoadTable([.. files.Select(file => _folder.Write($"{Guid.NewGuid():N}.fcs", file.Build()))], options);
}
