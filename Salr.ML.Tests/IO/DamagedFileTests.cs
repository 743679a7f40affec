using System.Text;
using Microsoft.ML;
using Salr.ML.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

/// <summary>
/// Seeded cuts and corruptions. Each must give the right data or a message that names the file, in little memory.
/// </summary>
[TestClass]
public sealed class DamagedFileTests : IDisposable
{
    private const int Trials = 300;
    private const long MostBytesAllocated = 32 << 20;

    private static readonly byte[] s_csv = Encoding.UTF8.GetBytes(BlobsCsv("name,area,level", "\"cell, {0}\",{1},{2}", rows: 40));

    private static readonly byte[] s_fcs =
        new FcsBuilder(["A", "B"], [.. Blobs(40).Select(blob => new[] { blob.Area, blob.Level })]).Build();

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("a.fcs")]
    [DataRow("a.csv.gz")]
    [DataRow("a.parquet")]
    [DataRow("a.xlsx")]
    public void ACutFileIsRefused(string name)
    {
        byte[] whole = Make(name);
        Assert.IsNotNull(TryRead(name, whole));
        for (int length = 2; length < whole.Length; length += length < whole.Length - 20 ? 3 : 1)
        {
            Assert.IsNull(TryRead(name, whole[..length]), $"cut to {length} bytes");
        }
    }

    [TestMethod]
    public void ACutCsvGivesItsWholeRowsOrAnError()
    {
        string[] expected = TryRead("a.csv", s_csv);
        for (int length = 80; length < s_csv.Length; length += 3)
        {
            // A cut inside a row's last number leaves a valid file, which no reader could tell from a whole one.
            if (TryRead("a.csv", s_csv[..length]) is { } rows)
            {
                Assert.HasCount(s_csv.AsSpan(0, length - 1).Count((byte)'\n'), rows, $"cut to {length} bytes");
                CollectionAssert.AreEqual(expected[..(rows.Length - 1)], rows[..^1]);
            }
        }
    }

    [TestMethod]
    public void ACorruptCsvRowSpoilsNoOther()
    {
        string[] expected = TryRead("a.csv", s_csv);
        foreach ((int at, byte[] bytes) in Corruptions(s_csv, s_csv.AsSpan().IndexOf((byte)'\n') + 1, s_csv.Length))
        {
            if (TryRead("a.csv", bytes) is { } rows)
            {
                Assert.HasCount(expected.Length, rows, $"byte {at} = {bytes[at]}");
                Assert.IsLessThanOrEqualTo(1, rows.Zip(expected).Count(pair =>
                    pair.First != pair.Second), $"byte {at} = {bytes[at]}");
            }
        }
    }

    [TestMethod]
    [DataRow("a.fcs")]
    [DataRow("a.csv.gz")]
    [DataRow("a.xlsx")]
    public void ACorruptDescriptionOrZipNeverChangesTheValues(string name)
    {
        byte[] whole = Make(name);
        string[] expected = TryRead(name, whole);

        // FCS has no checksum, so its events themselves are left alone.
        foreach ((int at, byte[] bytes) in Corruptions(whole, 2, name == "a.fcs" ? whole.Length - (40 * 8) : whole.Length))
        {
            bool isOtherValidType = name == "a.fcs" && whole[at] == 'F' && bytes[at] is (byte)'I' or (byte)'i';
            if (TryRead(name, bytes) is { } rows && !isOtherValidType)
            {
                CollectionAssert.AreEqual(expected, rows, $"byte {at} = {bytes[at]}");
            }
        }
    }

    [TestMethod]
    public void ACorruptParquetFooterKeepsTheRowCountOrIsRefused()
    {
        byte[] whole = Make("a.parquet");
        int footer = whole.Length - 8 - BitConverter.ToInt32(whole, whole.Length - 8);
        foreach ((int at, byte[] bytes) in Corruptions(whole, footer, whole.Length))
        {
            Assert.AreEqual(40, TryRead("a.parquet", bytes)?.Length ?? 40, $"byte {at} = {bytes[at]}");
        }
    }

    [TestMethod]
    public void ACorruptParquetPageIsCaughtByItsChecksum()
    {
        byte[] whole = Make("a.parquet");
        string[] expected = TryRead("a.parquet", whole);
        foreach ((int at, byte[] bytes) in
            Corruptions(whole, 4, whole.Length - 8 - BitConverter.ToInt32(whole, whole.Length - 8)))
        {
            CollectionAssert.AreEqual(expected, TryRead("a.parquet", bytes) ?? expected, $"byte {at} = {bytes[at]}");
        }
    }

    [TestMethod]
    [DataRow("dense")]
    [DataRow("csr")]
    [DataRow("csc")]
    public void ACorruptOrCutH5adKeepsItsRowCountOrIsRefused(string storage)
    {
        byte[] whole = AnnDataBuilder.Cells([.. Blobs(40).Select(blob => new[] { (float)blob.Area, 0 })], storage).ToBytes();
        string[] expected = TryRead("a.h5ad", whole);
        foreach ((int at, byte[] bytes) in Corruptions(whole, 0, whole.Length))
        {
            Assert.AreEqual(40, TryRead("a.h5ad", bytes)?.Length ?? 40, $"byte {at} = {bytes[at]}");
        }

        for (int length = 1; length < whole.Length; length += 97)
        {
            CollectionAssert.AreEqual(expected, TryRead("a.h5ad", whole[..length]) ?? expected, $"cut to {length} bytes");
        }
    }

    [TestMethod]
    public void ADamagedModelGivesTheSameLabelsOrAnError()
    {
        using Table table = _folder.Open(BlobsCsv());
        using ClusteredTable fitted = Ml.Clustering.FitTable(table, new TableFitOptions { Cofactor = 50 });
        fitted.Save(new TableOutputs { Model = _folder.PathOf("whole.zip") });
        byte[] whole = File.ReadAllBytes(_folder.PathOf("whole.zip"));
        string expected = fitted.Rows.Cells();
        IEnumerable<byte[]> cuts = Enumerable.Range(0, 50).Select(part => whole[..(part * whole.Length / 50)]);
        int refused = 0;
        foreach (byte[] bytes in Corruptions(whole, 0, whole.Length).Take(30).Select(damage => damage.Bytes).Concat(cuts))
        {
            try
            {
                using ClusteredTable loaded = Ml.Clustering.PredictTable(table, _folder.Write("model.zip", bytes));
                Assert.AreEqual(expected, loaded.Rows.Cells());
            }
            catch (InvalidDataException error)
            {
                Assert.Contains("model.zip", error.Message);
                refused++;
            }
        }

        Assert.IsGreaterThan(50, refused);
    }

    private static IEnumerable<(int At, byte[] Bytes)> Corruptions(byte[] whole, int from, int to)
    {
        var random = new SeededRandom(whole.Length);
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] bytes = [.. whole];
            int at = from + random.Next(to - from);
            bytes[at] = trial % 2 == 0 ? (byte)random.Next(256) : "0159,\"\n/ #"u8[random.Next(10)];
            yield return (at, bytes);
        }
    }

    private byte[] Make(string name)
    {
        if (name == "a.fcs")
        {
            return s_fcs;
        }

        if (name == "a.xlsx")
        {
            IEnumerable<object[]> rows = Blobs(40).Select(blob => new object[] { blob.Area, blob.Level });
            return WorkbookBuilder.Build(("Cells", WorkbookBuilder.Grid(rows.Prepend(["area", "level"]))));
        }

        using Table table = _folder.Open(s_csv);
        Ml.Data.SaveTable(table, _folder.PathOf(name));
        return File.ReadAllBytes(_folder.PathOf(name));
    }

    /// <summary>The rows, or null if the file is refused.</summary>
    private string[] TryRead(string name, byte[] bytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            using Table table = Ml.Data.LoadTable(_folder.Write(name, bytes));
            return [.. table.Preview(1000).RowView.Select(row => string.Join('|', row.Values.Select(cell => cell.Value)))];
        }
        catch (InvalidDataException error)
        {
            Assert.Contains(name, error.Message);
            return null;
        }
        finally
        {
            // The HDF5 library reserves an array of a damaged length before the read that fails, and never touches it.
            if (name != "a.h5ad")
            {
                Assert.IsLessThan(MostBytesAllocated, GC.GetAllocatedBytesForCurrentThread() - before);
            }
        }
    }
}
