using Salr.ML.IO;
using static Salr.ML.Tests.IO.TestTables;
using static Salr.ML.Tests.IO.WorkbookBuilder;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class WorkbookTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void ASheetAsPeopleLayItOutReadsLikeACleanTable()
    {
        string rows = Grid(
            [null, "Plate 7, exported"],
            [],
            [null, "name", "area ", null, "day", "kept"],
            [null, "a \"b\", c", 1.5, null, new DateTime(2024, 1, 2), true],
            [],
            [null, "Zoë", "#DIV/0!", null, new DateTime(2024, 1, 3), false],
            [null, "#3", "2.5", null, null, false],
            [null, "Total", 4]);
        using Table table = _folder.Open(Build(("Cells", rows)));
        Assert.AreEqual("name,area,day,kept", string.Join(',', table.Names()));
        Assert.AreEqual("a \"b\", c|1.5|2024-01-02T00:00:00|true/Zoë|NaN|2024-01-03T00:00:00|false/#3|2.5||false", table.Cells());
        Assert.HasCount(2, table.Warnings);
    }

    [TestMethod]
    [DataRow(null)]
    [DataRow(',')]
    public void ANumberIsNeverMisreadForTheTextBesideIt(char? mark)
    {
        string rows = Grid(["a", "b", "c"], [1.234, "1,5", "2,25"], [2.345, "2,5", "3,75"]);
        using Table table = _folder.Open(Build(("Cells", rows)), new TableOptions { DecimalMark = mark });
        Assert.AreEqual("1.234|1.5|2.25/2.345|2.5|3.75", table.Cells());
    }

    [TestMethod]
    public void TheFirstFilledVisibleSheetIsReadUnlessOneIsNamed()
    {
        byte[] book = Build((".Old", Grid(["v"], [1])), ("Blank", ""), ("Day 1", Grid(["v"], [2])), ("Day 2", Grid(["v"], [3])));
        using Table first = _folder.Open(book);
        Assert.AreEqual("2", first.Cells());
        Assert.Contains("--sheet chooses another: Day 2.", first.Warnings.Single());

        using Table named = _folder.Open(book, new TableOptions { Sheet = "day 2" });
        Assert.AreEqual("3", named.Cells());
        Assert.IsEmpty(named.Warnings);
        AssertRefused<InvalidDataException>(
            () => _folder.Open(book, new TableOptions { Sheet = "Day 3" }), "'Day 3'", "Day 1, Day 2");
    }

    [TestMethod]
    public void ACoverNoteIsPassedOver()
    {
        string cells = Grid(["a", "b"], [1.5, 2], ["1,113.5", 3]);
        using Table table = _folder.Open(Build(("About", Grid(["Exported today"], ["by me"])), ("Cells", cells)));
        Assert.AreEqual("1.5|2/1113.5|3", table.Cells());
        Assert.Contains("only the sheet 'Cells'", table.Warnings[0]);
    }

    [TestMethod]
    public void AskingForASheetOfAnotherFormatIsAWarning()
    {
        using Table table = _folder.Open(BlobsCsv(), new TableOptions { Sheet = "Day 2" });
        Assert.Contains("--sheet has no effect", table.Warnings.Single());
    }

    [TestMethod]
    public void AWordAmongNumbersIsNamedByItsRow()
    {
        using Table table =
            _folder.Open(Build(("Cells", Grid(["title"], [], ["a", "b"], [1.5, 2], [2.5, 3], ["oops", 4], [3.5, 5]))));
        AssertRefused<InvalidDataException>(() => table.Numbers("a"), "line 6", "'oops'");
    }

    [TestMethod]
    public void EachLimitIsRefusedByName()
    {
        string nested = string.Concat(Enumerable.Repeat("<x>", 100)) + string.Concat(Enumerable.Repeat("</x>", 100));
        AssertRefused<InvalidDataException>(() => _folder.Open(Build(("A", nested))), "nested deeper");
        AssertRefused<InvalidDataException>(
            () => _folder.Open(Build(("A", "<row r='1000000'><c r='XFD1000000'><v>1</v></c></row>"))), "limits are");

        // The last entry's unzipped size, in the zip's directory.
        byte[] bomb = Build(("A", Grid([1])));
        BitConverter.GetBytes(3u << 30).CopyTo(bomb, bomb.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);
        AssertRefused<InvalidDataException>(() => _folder.Open(bomb), "Unzipped", "2048 MB");
    }
}
