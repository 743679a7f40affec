using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.IO;
using Salr.ML.IO.Tables;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class WritingTests : IDisposable
{
    private static readonly Row[] s_rows =
    [
        new() { Name = "a,\"b\"\nc", Id = long.MaxValue, Size = 0.1f, Flag = true, Day = new DateTime(2024, 1, 2, 3, 4, 5),
            Pair = [1.5, -2] },
        new() { Name = "Zoë", Id = -1, Size = float.NaN, Day = new DateTime(2024, 2, 3), Pair = [1e-300, 0] },
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void CsvIsTheSameInAnyLocale()
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.AreEqual(
                "Name,Id,Size,Flag,Day,Pair.1,Pair.2\n\"a,\"\"b\"\"\nc\",9223372036854775807,0.1,true,2024-01-02T03:04:05,1.5,-2\n"
                + "Zoë,-1,NaN,false,2024-02-03T00:00:00,1E-300,0\n",
                File.ReadAllText(Save(Ml.Data.LoadFromEnumerable(s_rows), "out.csv")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [TestMethod]
    [DataRow("out.parquet")]
    [DataRow("out.parquet.gz")]
    [DataRow("out.tsv")]
    [DataRow("out.csv.gz")]
    public void EveryFormatReadsBackAsItWasWritten(string name)
    {
        IDataView data = Ml.Data.LoadFromEnumerable(s_rows);
        using Table table = Ml.Data.LoadTable(Save(data, name));
        Assert.AreEqual(File.ReadAllText(Save(data, "direct.csv")), File.ReadAllText(Save(table, "again.csv")));
    }

    [TestMethod]
    [DataRow("out.xlsx")]
    [DataRow("out.H5")]
    [DataRow("out.rds.gz")]
    public void AKnownBinaryExtensionNeverGetsText(string name)
    {
        AssertRefused<ArgumentException>(() => Save(Ml.Data.LoadFromEnumerable(s_rows), name), name, ".csv");
        Assert.IsEmpty(Directory.GetFiles(_folder.Root));
    }

    [TestMethod]
    public void CarriedCellsAreUnchangedButFormulasAreInert()
    {
        using Table table =
            _folder.Open("=name,code,v\n=1+1,007,1.50\n@x,1e3,-2\n-2+3,,+4\n\" =a,b\",NA,-inf\n-,12345678901234567890,1\n");
        Assert.AreEqual(
            "'=name,code,v\n'=1+1,007,1.50\n'@x,1e3,-2\n'-2+3,,+4\n\"' =a,b\",NA,-inf\n-,12345678901234567890,1\n",
            File.ReadAllText(Save(table, "out.csv")));
    }

    [TestMethod]
    public void ALargeTableIsWrittenInOrder()
    {
        string text = BlobsCsv("id,area,level", "{0},{1},{2}", rows: 200_000);
        using Table table = _folder.Open(text);
        using var written = new MemoryStream();
        TableWriter.Write(table, "out.csv", written, threads: 3, CancellationToken.None);
        Assert.IsTrue(System.Text.Encoding.UTF8.GetBytes(text).AsSpan().SequenceEqual(written.ToArray()));
    }

    [TestMethod]
    [DataRow("out.csv")]
    [DataRow("out.parquet")]
    [DataRow("out.h5ad")]
    public void AFailureOrCancellationLeavesTheOldFile(string name)
    {
        string path = _folder.Write(name, "old");
        IEnumerable<Row> failing = Enumerable.Range(0, 50_000)
            .Select(row => row < 49_999 ? s_rows[0] : throw new IOException("No space left"));
        AssertRefused<IOException>(() => Save(Ml.Data.LoadFromEnumerable(failing), name), "No space left");
        AssertRefused<OperationCanceledException>(() =>
            Ml.Data.SaveTable(Ml.Data.LoadFromEnumerable(s_rows), path, new CancellationToken(true)));
        Assert.AreEqual("old", File.ReadAllText(Directory.GetFiles(_folder.Root).Single()));
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
    public void AnInputIsRecognisedThroughLinks()
    {
        string input = _folder.Write("in.csv", "a\n1\n");
        Directory.CreateSymbolicLink(_folder.PathOf("here"), _folder.Root);
        File.CreateSymbolicLink(_folder.PathOf("link.csv"), "in.csv");
        AssertRefused<ArgumentException>(() => OutputPaths.Check([input], [_folder.PathOf("here/in.csv")]), "is an input");
        AssertRefused<ArgumentException>(() => OutputPaths.Check([_folder.PathOf("link.csv")], [input]), "is an input");
    }

    private string Save(IDataView data, string name)
    {
        Ml.Data.SaveTable(data, _folder.PathOf(name));
        return _folder.PathOf(name);
    }

    private sealed class Row
    {
        public string Name { get; init; }

        public long Id { get; init; }

        public float Size { get; init; }

        public bool Flag { get; init; }

        public DateTime Day { get; init; }

        [VectorType(2)]
        public double[] Pair { get; init; }
    }
}
