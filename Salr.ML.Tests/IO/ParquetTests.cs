using Microsoft.ML;
using ParquetSharp;
using Salr.ML.IO;
using Salr.ML.Tests.Cli;
using static Salr.ML.Tests.IO.TestTables;
using Coding = ParquetSharp.Encoding;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class ParquetTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow(ParquetDataPageVersion.V1)]
    [DataRow(ParquetDataPageVersion.V2)]
    public void EveryEncodingGivesItsValues(ParquetDataPageVersion pages)
    {
        int[] rows = [.. Enumerable.Range(0, 5000)];
        Check(rows.Select(row => row % 700 == 9 ? null : (bool?)(row % 100 > 2)), Coding.Rle);
        Check(rows.Select(row => row % 7 == 3 ? null : $"cellµ{row}"), Coding.DeltaByteArray);
        Check(rows.Select(row => $"é{row % 13}"), Coding.DeltaLengthByteArray);
        Check(rows.Select(row => (byte)row), Coding.DeltaBinaryPacked);
        Check(rows.Select(row => uint.MaxValue - (uint)row), Coding.Plain);
        Check(rows.Select(row => row % 5 == 0 ? null : (double?)(row / 8.0)), Coding.ByteStreamSplit);

        void Check<T>(IEnumerable<T> values, Coding coding)
        {
            using var builder = new WriterPropertiesBuilder();
            builder.DataPageVersion(pages).DisableDictionary().Encoding(coding).DataPagesize(1000).Compression(Compression.Zstd);
            string[] expected = [.. values.Select(value => FormattableString.Invariant($"{value}").ToLowerInvariant())];
            CollectionAssert.AreEqual(
                expected, Spelled(Write("a.parquet", new Column<T>("v"), builder, [.. values])), $"{coding}");
        }
    }

    [TestMethod]
    public void EveryKindOfValueIsSpelledInFull()
    {
        var moment = new DateTime(2024, 1, 2, 3, 4, 5).AddTicks(60);
        Check(new Column<Half>("v"), (Half)(-0.25), "-0.25");
        Check(new Column<decimal>("v", LogicalType.Decimal(29, 3)), -0.025m, "-0.025");
        Check(new Column<decimal>("v", LogicalType.Decimal(9, 2)), 1234.5m, "1234.50");
        Check(new Column<ulong>("v"), ulong.MaxValue, "18446744073709551615");
        Check(new Column<Date>("v"), new Date(1969, 12, 31), "1969-12-31T00:00:00");
        Check(new Column<DateTime>("v", LogicalType.Timestamp(false, TimeUnit.Micros)), moment, "2024-01-02T03:04:05.000006");
        Check(new Column<DateTimeNanos>("v"), new DateTimeNanos(moment), "2024-01-02T03:04:05.000006Z");
        Check(new Column<Int96>("v"), new Int96(1_000_000_000, 0, 2_440_589), "1970-01-02T00:00:01");
        const string Uuid = "00112233-4455-6677-8899-aabbccddeeff";
        Check(new Column<Guid>("v", LogicalType.Uuid()), new Guid(Uuid), Uuid);
        Check(new Column<byte[]>("v"), [1, 255], "01FF");

        void Check<T>(Column<T> column, T value, string expected) =>
            Assert.AreEqual(expected, Spelled(Write("a.parquet", column, null, [value])).Single());
    }

    [TestMethod]
    public void ATimeOfDayIsNoFeature()
    {
        using Table table =
            Ml.Data.LoadTable(Write("a.parquet", new Column<TimeSpan>("v"), null, [new TimeSpan(0, 12, 30, 15, 123, 456)]));
        Assert.AreEqual("12:30:15.123456", table.Cells());
        Assert.IsEmpty(table.FeatureNames);
    }

    [TestMethod]
    public void NullsChangeAColumnsTypeAndNoValue()
    {
        Check<int?>([null, 2], "NaN/2");
        Check<long?>([long.MaxValue, null], "9223372036854775807/");
        Check<float?>([0.1f, null], "0.1/NaN");
        Check<bool?>([true, null], "true/");

        void Check<T>(T[] values, string cells)
        {
            using Table table = Ml.Data.LoadTable(Write("a.parquet", new Column<T>("v"), null, values, values));
            Assert.AreEqual($"{cells}/{cells}", table.Cells());
            Assert.AreEqual(4, table.GetRowCount());
        }
    }

    [TestMethod]
    [DataRow(ParquetDataPageVersion.V1)]
    [DataRow(ParquetDataPageVersion.V2)]
    public void ListsOfOneLengthAreFeatures(ParquetDataPageVersion pages)
    {
        using var builder = new WriterPropertiesBuilder();
        string path = Write(
            "a.parquet", new Column<float?[]>("v"), builder.DataPageVersion(pages), [null], [[1, 2], [], [null, 4]], [[5, 6]]);
        using Table table = Ml.Data.LoadTable(path);
        Assert.AreEqual("v.1,v.2", string.Join(',', table.FeatureNames));
        Assert.AreEqual("NaN|NaN/1|2/NaN|NaN/NaN|4/5|6", table.Cells());
    }

    [TestMethod]
    public void ListsOfSeveralLengthsAreNeverLinedUp()
    {
        var column = new Column<int[]>("v");
        AssertRefused<InvalidDataException>(() => Spelled(Write("a.parquet", column, null, [[1, 2], [3]])), "one length", "v");
        AssertRefused<InvalidDataException>(
            () => Spelled(Write("a.parquet", column, null, [[1, 2]], [[1], [2, 3, 4]])), "length 2");
    }

    [TestMethod]
    public void AFolderIsOneTableWithItsPartitionsAsColumns()
    {
        Write("t/plate=p%201/dose=10/part-10.parquet", new Column<int>("v"), null, [3], [4]);
        Write("t/plate=p%201/dose=10/part-2.parquet", new Column<double>("v"), null, [1.5]);
        Write("t/plate=q/dose=__HIVE_DEFAULT_PARTITION__/000000_0", new Column<int>("v"), null, [5]);
        Write("t/_temporary/part-0.parquet", new Column<int>("v"), null, [99]);
        _folder.Write("t/README.md", "not a table");
        using (Table table = Ml.Data.LoadTable(_folder.PathOf("t") + Path.DirectorySeparatorChar))
        {
            Assert.AreEqual("1.5|p 1|10/3|p 1|10/4|p 1|10/5|q|", table.Cells());
            Assert.AreEqual("v", table.FeatureNames.Single());
            Assert.AreEqual(4, table.View.Files.Single().BlockCount);
        }

        CliRun.Of("cluster", _folder.PathOf("t"), "--out", _folder.PathOf("t/rows.parquet")).Fails(2, "inside an input folder");
        Write("t/plate=r/dose=1/part-0.parquet", new Column<int>("w"), null, [6]);
        AssertRefused<InvalidDataException>(() => Ml.Data.LoadTable(_folder.PathOf("t")), "plate=r", "column 'v'");
    }

    [TestMethod]
    public void ADeepSchemaIsRefusedBeforeTheLibraryReadsIt()
    {
        // A Thrift struct: version 1, then a list of 100,000 groups that are named "a" and have one child each.
        byte[] group = [0x48, 1, (byte)'a', 0x15, 2, 0];
        byte[] footer =
            [0x15, 2, 0x19, 0xFC, 0xA0, 0x8D, 0x06, .. Enumerable.Repeat(group, 100_000).SelectMany(bytes => bytes), 0];
        string path = _folder.Write("a.parquet", [.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]);
        AssertRefused<InvalidDataException>(() => Ml.Data.LoadTable(path), "nested deeper than the limit");
    }

    private static string[] Spelled(string path)
    {
        using Table table = Ml.Data.LoadTable(path);
        using Salr.ML.IO.Tables.TableCursor cursor = table.View.Open(table.Schema, 1)[0];
        var cells = new List<string>();
        while (cursor.MoveNext())
        {
            cells.Add(System.Text.Encoding.UTF8.GetString(cursor.Spelling(0)));
        }

        return [.. cells];
    }

    private string Write<T>(string name, Column<T> column, WriterPropertiesBuilder builder, params T[][] groups)
    {
        string path = _folder.PathOf(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        using WriterProperties properties = builder?.Build() ?? WriterProperties.GetDefaultWriterProperties();
        using var writer = new ParquetFileWriter(path, [column], properties);
        foreach (T[] values in groups)
        {
            using RowGroupWriter group = writer.AppendRowGroup();
            using LogicalColumnWriter<T> cells = group.NextColumn().LogicalWriter<T>();
            cells.WriteBatch(values);
        }

        writer.Close();
        return path;
    }
}
