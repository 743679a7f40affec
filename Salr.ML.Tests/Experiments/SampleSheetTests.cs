using System.Text;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;
using Salr.ML.Tests.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.Experiments;

[TestClass]
public sealed class SampleSheetTests : IDisposable
{
    private const string Cells = "x,y\n1,2\n3,5\n";
    private const string Wells = "plate,well,x\np1,A01,1\np1,B03,2\np2,A01,4\np1,A01,8\n";

    private readonly ScratchFolder _folder = new();
    private readonly WarningList _warnings = new();

    private string Warnings => string.Join('\n', _warnings.ToArray());

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("file,group\ndose 0.5.csv,low\nb.csv,high\n")]
    [DataRow("file,group\nb,high\ndose 0.5,low\n")]
    [DataRow("file,group\nb,high\ndose\u00A00.5,low\n")]
    [DataRow("File ; Group\r\nC:\\run 3\\DOSE 0.5.CSV ; low\r\n./elsewhere/b.fcs; high \r\n;\r\n")]
    [DataRow("\uFEFFgroup\tfilename\nlow\tdose 0.5.csv.gz\nhigh\tb\n")]
    public void AFileIsNamedWithOrWithoutFolderAndExtension(string sheet) =>
        Assert.AreEqual("dose 0.5.csv=low b.csv=high", Groups(Read(sheet, [("dose 0.5.csv", Cells), ("b.csv", Cells)])));

    [TestMethod]
    public void AnAccentMatchesHoweverItIsStoredButIsNeverDropped()
    {
        const string Stored = "Mu\u0308ller C\u030Cech \u0438\u0306.csv";
        Experiment experiment = Read("file,group\nmüller čech й,x\nb,y\n", [(Stored, Cells), ("b.csv", Cells)]);
        Assert.AreEqual($"{Stored}=x b.csv=y", Groups(experiment));

        AssertRefused<InvalidDataException>(() => Read("file,group\nmuller cech и,x\n", [(Stored, Cells)]), "no line for");
    }

    [TestMethod]
    public void FilesOfOneNameAreToldApartByFolder()
    {
        (string, string)[] files = [("day1/a.csv", Cells), ("day2/a.csv", Cells)];
        Experiment experiment = Read("file,group\ndata\\day2\\a.csv,late\nday1/a,early\n", files);
        CollectionAssert.AreEqual(new[] { "early", "late" }, experiment.Samples.Select(sample => sample.Group).ToArray());

        AssertRefused<InvalidDataException>(() => Read("file,group\nday1/a.csv,early\n", files), "fits both", "day2");
    }

    [TestMethod]
    [DataRow("file,group\na,x\nbb,y\n", "no line for file 'b.csv'. Its lines for file 'bb' match no rows")]
    [DataRow("file,group\na,x\nb,y\nb.csv,y\n", "lists file 'b.csv' twice")]
    [DataRow("name,group\na,x\nb,y\n", "needs a column 'file'")]
    public void ASampleThatIsMissingOrRepeatedIsNamed(string sheet, string message) =>
        AssertRefused<InvalidDataException>(() => Read(sheet, [("a.csv", Cells), ("b.csv", Cells)]), "sheet.csv", message);

    [TestMethod]
    public void WellsAreMatchedInAnySpellingAndNamedWithinTheirPlate()
    {
        Assert.AreEqual("p1:A01=x p1:B03=y p2:A01=x", Groups(Read("Well,group\na1,x\nB3,y\nH12,z\n", [("n.csv", Wells)])));
        Assert.Contains("lines that match no rows: Well 'H12'", Warnings);

        Experiment byPlate = Read("plate,well,group\np1,A1,x\np1,B3,y\np2,A1,y\n", [("n.csv", Wells)]);
        Assert.AreEqual("p1:A01=x p1:B03=y p2:A01=y", Groups(byPlate));
        Assert.AreEqual(new Sample("p2:A01", "y", Plate: "p2", Well: "A01"), byPlate.Samples[2]);
    }

    [TestMethod]
    public void AWellInSeveralFilesIsOneSampleUnlessTheSheetListsTheFiles()
    {
        (string, string)[] files = [("a.csv", "Metadata_Well,x\nA01,1\nA02,2\n"), ("b.csv", "Metadata_Well,x\nA01,1\n")];
        Assert.AreEqual("a.csv:A01=x a.csv:A02=y b.csv:A01=y", Groups(Read("file,well,group\na,A1,x\na,A2,y\nb,A1,y\n", files)));
        Assert.DoesNotContain("several files", Warnings);

        Assert.AreEqual("A01=x A02=y", Groups(Read("well,group\nA1,x\nA2,y\n", files)));
        Assert.Contains("Well A01 is in several files", Warnings);
    }

    [TestMethod]
    public void FilesOfOneDonorAreOneSampleWhichLiesInOneGroup()
    {
        (string, string)[] files = [("a.csv", Cells), ("b.csv", Cells), ("c.csv", Cells)];
        Assert.AreEqual("d1=x d2=y", Groups(Read("file,donor,group\na,d1,x\nb,d2,y\nc,d1,x\n", files, "donor")));
        AssertRefused<InvalidDataException>(
            () => Read("file,donor,group\na,d1,x\nb,d2,y\nc,d1,y\n", files, "donor"), "'d1' has rows in several groups");
        AssertRefused<ArgumentException>(() => Read("file,donor,group\na,d1,x\n", files, "donr"), "--sample", "'donor'?");
    }

    [TestMethod]
    public void NumbersMatchAsSpreadsheetsRewriteThem()
    {
        Experiment experiment = Read("id;group\n7;0,0\n12;2,5\n", [("a.csv", "id,x\n007,1\n012,2\n")], "id", control: "0");
        Assert.AreEqual("007=0.0 012=2.5", Groups(experiment));
        Assert.AreEqual("0.0", experiment.Control);
    }

    [TestMethod]
    public void DataSetsAreSamples()
    {
        var set = new FcsBuilder(["FSC-A", "SSC-A"], [[1, 2], [3, 4]]);
        string path = _folder.Write("plate.fcs", FcsBuilder.Chain(set.With("$WELLID", "A01"), set.With("$WELLID", "B02")));
        using Table table = Ml.Data.LoadTable([path], new TableOptions { AllDataSets = true });
        Assert.AreEqual("A01=x B02=y", Groups(Read(table, "well,group\nB2,y\nA1,x\n")));
        Assert.AreEqual("A01=x B02=y", Groups(Read(table, "file,group\nplate.fcs:B02,y\nplate:A01,x\n")));
        Assert.AreEqual("A01=x B02=x", Groups(Read(table, "file,group\nplate,x\n")));
    }

    [TestMethod]
    public void SlipsInTheGroupsAreNoticed()
    {
        (string, string)[] files = [("a.csv", Cells), ("b.csv", Cells), ("c.csv", Cells), ("d.csv", Cells)];
        const string Sheet = "file,group,batch\na,None,1\nb,Drug,2\nc,drug,1\nd,,1\n";
        Read(Sheet, files, control: "None");

        Assert.Contains("'Drug' and 'drug'", Warnings);
        Assert.Contains("no value in 'group': d.csv", Warnings);
        Assert.Contains("confounded: no batch holds both 'Drug' and 'None'", Warnings);
        AssertRefused<ArgumentException>(() => Read(Sheet, files, control: "dmso"), "--control is 'dmso'", "None, Drug, drug");
    }

    [TestMethod]
    public void SamplesKeepTheOrderOfTheirRowsAtAnyThreadCountUpToALimit()
    {
        string path = _folder.Write("long.csv", Encoding.UTF8.GetBytes("donor,x\n" + string.Concat(
            Enumerable.Range(0, 210_000).Select(row => $"d{99 - (row / 2100)},{row}.000001\n"))));
        using Table table = Ml.Data.LoadTable(path);
        Experiment ByColumn(string column) =>
            ExperimentReader.Read(table.View, new ExperimentOptions { SampleColumn = column }, Workers.Of(3), null, _warnings);

        Assert.IsTrue(
            ByColumn("donor").Samples.Select(own => own.Name).SequenceEqual(Enumerable.Range(0, 100).Select(i => $"d{99 - i}")));
        AssertRefused<InvalidDataException>(() => ByColumn("x"), "'x'", "more than 200000");
    }

    [TestMethod]
    public void OnlySamplesThatWouldCrowdOthersOutAreWeightedDown()
    {
        Assert.IsNull(SampleBalance.Weights([30_000, 100]));
        Assert.IsNull(SampleBalance.Weights([900_000, 600_000, 0]));
        CollectionAssert.AreEqual(new[] { 0.019, 1, 0.19 }, SampleBalance.Weights([1_000_000, 2000, 100_000]));
    }

    private static string Groups(Experiment experiment) =>
        string.Join(' ', experiment.Samples.Select(sample => $"{sample.Name}={sample.Group}"));

    private Experiment Read(string sheet, (string Name, string Text)[] files, string sample = null, string control = null)
    {
        Array.ForEach(files, file => Directory.CreateDirectory(Path.GetDirectoryName(_folder.PathOf(file.Name))));
        using Table table = Ml.Data.LoadTable(files.Select(file => _folder.Write(file.Name, file.Text)));
        return Read(table, sheet, sample, control);
    }

    private Experiment Read(Table table, string sheet, string sample = null, string control = null)
    {
        var options = new ExperimentOptions
        {
            SampleSheet = _folder.Write("sheet.csv", sheet),
            SampleColumn = sample,
            GroupColumn = "group",
            Control = control,
        };
        return ExperimentReader.Read(table.View, options, Workers.Of(2), null, _warnings);
    }
}
