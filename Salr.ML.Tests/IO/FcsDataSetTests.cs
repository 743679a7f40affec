using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.Tests.Cli;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class FcsDataSetTests : IDisposable
{
    private static readonly TableOptions s_all = new() { AllDataSets = true };
    private static readonly byte[] s_wells = FcsBuilder.Chain(Well("B01", 1), Well("B02", 2), Well("B03", 3));

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TheFirstIsReadWithAWarningThatNamesTheFlag()
    {
        using Table table = _folder.Open(s_wells);
        Assert.AreEqual("1|10", table.Cells());
        Assert.Contains("--data-set all", table.Warnings.Single());
    }

    [TestMethod]
    public void EachIsASampleNamedByItsWellOrElseItsNumber()
    {
        using Table one = _folder.Open(s_wells, s_all);
        Assert.AreEqual("B01|1|10/B02|2|20/B03|3|30", one.Cells());
        Assert.IsEmpty(one.Warnings);

        string[] paths =
        [
            _folder.Write("a.fcs", FcsBuilder.Chain(Well("B01", 1), Well("B01", 2))),
            _folder.Write("b.fcs", Well("B09", 4).Build()),
        ];
        using Table two = Ml.Data.LoadTable(paths, s_all);
        Assert.AreEqual("a.fcs:1|1|10/a.fcs:2|2|20/b.fcs|4|40", two.Cells());
    }

    [TestMethod]
    public void OneMayBeChosenByNumber()
    {
        using Table table = _folder.Open(s_wells, new TableOptions { DataSet = 3 });
        Assert.AreEqual("3|30", table.Cells());
        string[] command = ["cluster", _folder.Write("a.fcs", s_wells), "--out", _folder.PathOf("out.csv"), "--data-set"];
        CliRun.Of([.. command, "4"]).Fails(1, "no data set 4: it holds 3");
        CliRun.Of([.. command, "0"]).Fails(2, "--data-set is '0'");
    }

    [TestMethod]
    public void TheSecondCopyOfAnLmdFileIsNotCountedAgain()
    {
        byte[] bytes = FcsBuilder.Chain(Well(null, 1) with { Version = "2.0" }, Well(null, 1) with { Version = "3.0" });
        using Table table = _folder.Open(bytes, s_all);
        Assert.AreEqual("1|10", table.Cells());
        Assert.Contains("same events twice", table.Warnings.Single());
    }

    [TestMethod]
    public void ACutNeverLosesADataSetSilently()
    {
        for (int length = 10; length < s_wells.Length; length += 7)
        {
            AssertRefused<InvalidDataException>(() => _folder.Open(s_wells[..length], s_all), "FCS");
        }
    }

    private static FcsBuilder Well(string name, int value) =>
        new FcsBuilder(["FL1-A", "FL2-A"], [[value, 10 * value]]).With("$WELLID", name);
}
