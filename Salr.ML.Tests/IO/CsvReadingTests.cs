using System.Globalization;
using System.Text;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
[TestCategory("Vectors")]
public sealed class CsvReadingTests : IDisposable
{
    private const string Clean = "name,area,level\nZoë,1234.5,0.25\nBo,2.75,-1.5\nAl,3,7\n";
    private const string CleanCells = "Zoë|1234.5|0.25/Bo|2.75|-1.5/Al|3|7";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow(Clean)]
    [DataRow("\uFEFFname,area,level\r\nZoë,1234.5,0.25\rBo,2.75,-1.5\nAl,3,7")]
    [DataRow("name\tarea\tlevel\nZoë\t1234.5\t0.25\nBo\t2.75\t-1.5\nAl\t3\t7\n")]
    [DataRow("name;area;level\nZoë;1234,5;0,25\nBo;2,75;-1,5\nAl;3;7\n")]
    [DataRow("name;area;level\nZoë;1.234,5;0,25\nBo;2,75;-1,5\nAl;3;7\n")]
    [DataRow("name;area;level\nZoë;1\u00A0234,5;0,25\nBo;2,75;−1,5\nAl;3;7\n")]
    [DataRow("name,area,level\nZoë,\"1,234.5\",0.25\nBo,2.75,-1.5\nAl,3,7\n")]
    [DataRow("name,area,level\nZoë,\"1234,5\",\"0,25\"\nBo,\"2,75\",\"-1,5\"\nAl,3,7\n")]
    [DataRow("name   area level\n Zoë 1234.5  0.25 \n  Bo   2.75  -1.5\nAl 3 7\n")]
    [DataRow("sep=|\nname|area|level\nZoë|1234.5|0.25\nBo|2.75|-1.5\nAl|3|7\n")]
    [DataRow("\"name\", \"area\" , level \n \"Zoë\" , 1.2345e3,\"0.25\"\nBo , +2.75,-1.5\nAl,3.,7\n")]
    [DataRow("\nname,area,level,\nZoë,1234.5,0.25,\n,,,\n   \nBo,2.75,-1.5,\nAl,3,7,\n\n,,,\n")]
    [DataRow("name,area,level\nZoë,1234.5,0.25,\nBo,2.75,-1.5,\nAl,3,7,\n")]
    [DataRow("Plate report,,\nPlate,3,\n,,\nname,area,level\nZoë,1234.5,0.25\nBo,2.75,-1.5\nAl,3,7\n")]
    [DataRow("Cells of plate 3\n# made today, by us, here\n" + Clean + "# the end\n")]
    [DataRow("```csv\n" + Clean + "```\n")]
    [DataRow("# " + Clean)]
    [DataRow("Details,Values,\n" + Clean)]
    [DataRow("name,area,level\n,µm²,[a.u.]\nZoë,1234.5,0.25\nBo,2.75,-1.5\nAl,3,7\n")]
    [DataRow(Clean + "Mean,413.4,1.9\nSD,711,4.5\n")]
    public void EveryDialectReadsAlike(string text)
    {
        using Table table = _folder.Open(text);
        Assert.AreEqual("name,area,level", string.Join(',', table.Names()));
        Assert.AreEqual(CleanCells, table.Cells());
    }

    [TestMethod]
    [DataRow("utf-16", true, null)]
    [DataRow("utf-16BE", true, null)]
    [DataRow("utf-16", false, null)]
    [DataRow("utf-32", true, null)]
    [DataRow("windows-1252", false, null)]
    [DataRow("ibm850", false, "cp850")]
    public void EveryEncodingReadsAlikeZippedOrNot(string name, bool hasMark, string named)
    {
        Encoding encoding = TextEncodings.Named(name);
        byte[] bytes = [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean)];
        foreach (byte[] file in new[] { bytes, Gzip(bytes), [.. Gzip(bytes[..20]), .. Gzip(bytes[20..])] })
        {
            using Table table = _folder.Open(file, new TableOptions { Encoding = named });
            Assert.AreEqual(CleanCells, table.Cells());
            Assert.AreEqual(name == "windows-1252", table.Warnings.Any(warning => warning.Contains("--encoding")));
        }
    }

    [TestMethod]
    public void AnotherScriptsCodePageIsAskedFor()
    {
        byte[] bytes = TextEncodings.Named("windows-1251").GetBytes("name,area\nBo,1\nКлетка,2\n");
        AssertRefused<InvalidDataException>(() => _folder.Open(bytes), "line 3", "--encoding");
        using Table table = _folder.Open(bytes, new TableOptions { Encoding = "windows-1251" });
        Assert.AreEqual("Bo|1/Клетка|2", table.Cells());
    }

    [TestMethod]
    [DataRow("1.5,2\n3.5,4\n", "column1,column2", "1.5|2/3.5|4")]
    [DataRow("1,5;2,5\n3,5;4,5\n", "column1,column2", "1.5|2.5/3.5|4.5")]
    [DataRow("a,1.5\nb,2.5\n", "column1,column2", "a|1.5/b|2.5")]
    [DataRow("1.5,\n2.5,3\n4.5,5\n", "column1,column2", "1.5|NaN/2.5|3/4.5|5")]
    [DataRow("0,1\n1.5,2\n3.5,4\n", "0,1", "1.5|2/3.5|4")]
    [DataRow(",a,b\n0,1.5,2\n1,3.5,4\n", "index,a,b", "0|1.5|2/1|3.5|4")]
    [DataRow(",a\n0,1.5\n1,3.5\n", "index,a", "0|1.5/1|3.5")]
    [DataRow("\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" 3.5 4\n", "index,a,b", "1|1.5|2/2|3.5|4")]
    [DataRow("a\tb\nr1\t1.5\t2\nr2\t3.5\t4\n", "index,a,b", "r1|1.5|2/r2|3.5|4")]
    [DataRow("id,400,410\n1,1.5,2\n2,3.5,4\n", "id,400,410", "1|1.5|2/2|3.5|4")]
    [DataRow("a,a\n1,2\n", "a,a_2", "1|2")]
    [DataRow("size\n1.5\n2.5\n", "size", "1.5/2.5")]
    [DataRow("a,b\nNA,NA\n1,2\n", "a,b", "NaN|NaN/1|2")]
    [DataRow("Image,Cells,Cells\nNo,Area,Level\n1,2,3\n4,5,6\n", "Image_No,Cells_Area,Cells_Level", "1|2|3/4|5|6")]
    [DataRow("Cells,,Nuclei,\nArea,Level,Area,Level\n1,2,3,4\n", "Cells_Area,Cells_Level,Nuclei_Area,Nuclei_Level", "1|2|3|4")]
    [DataRow("t,v\n5\" dish,1\n\"a,\"\"b\"\"\nc\",2\n\"Big\" one,3\n#4,4\n", "t,v", "5\" dish|1/a,\"b\"\nc|2/\"Big\" one|3/#4|4")]
    [DataRow("kind,v\nmean,1\nsum,2\nmean,3\n", "kind,v", "mean|1/sum|2/mean|3")]
    [DataRow("code,v\n007,1\n12345678901234567890,2\n", "code,v", "007|1/12345678901234567890|2")]
    public void HeadersAndQuotesAreUnderstood(string text, string names, string cells)
    {
        using Table table = _folder.Open(text);
        Assert.AreEqual(names, string.Join(',', table.Names()));
        Assert.AreEqual(cells, table.Cells());
    }

    [TestMethod]
    public void MissingValuesHaveManySpellings()
    {
        using Table table = _folder.Open("a,b\n1,1\n,2\nNA,3\nnan,4\nn/a,5\nNULL,6\n#DIV/0!,7\n?,8\n-Inf,9\n");
        CollectionAssert.AreEqual(
            (double[])[1, .. Enumerable.Repeat(double.NaN, 7), double.NegativeInfinity], table.Numbers("a"));
    }

    [TestMethod]
    [DataRow("", "is empty")]
    [DataRow("a,b\n1,2\n3\n5,6\n", "line 3: the table has 2 columns, but this row has 1")]
    [DataRow("a,b\n1,2\n3,4,5\n5,6\n", "line 3: the table has 2 columns, but this row has 3")]
    [DataRow("a,b\n1,2\n\"3,4\n5,6\n", "line 3: a quote is opened and never closed")]
    [DataRow("t,b\n\"x\ny\",2\nz,about 4\nz,6\n", "line 4, column 'b': 'about 4' is not a number")]
    [DataRow("a,b\noops,2\n3,4\n5,6\n", "line 2, column 'a': 'oops'")]
    [DataRow("t,b\nx,oops\ny,4\nz,6\n", "line 2, column 'b': 'oops'")]
    [DataRow("a,b\n1.5,2\n1.2.3,4\n5,6\n", "'1.2.3' is not a number")]
    [DataRow("a,b\n\"1,234\",2\n5,6\n", "--decimal")]
    [DataRow("size\n2,5\n3,5\n4,25\n", "--separator")]
    [DataRow("PK\u0003\u0004 and so on", "spreadsheet")]
    public void FaultsAreNamed(string text, string phrase) =>
        AssertRefused<InvalidDataException>(
            () =>
            {
                using Table table = _folder.Open(text);
                table.Cells();
            },
            phrase);

    [TestMethod]
    public void OptionsSettleWhatIsAmbiguous()
    {
        using Table thousands = _folder.Open("a,b\n\"1,234\",2\n", new TableOptions { DecimalMark = '.' });
        using Table decimals = _folder.Open("size\n2,5\n3,5\n", new TableOptions { Separator = ';' });
        using Table named = _folder.Open("400,410\n1,2\n", new TableOptions { HasHeader = true });
        Assert.AreEqual("1234|2", thousands.Cells());
        Assert.AreEqual("2.5/3.5", decimals.Cells());
        Assert.AreEqual("1|2", named.Cells());
    }

    [TestMethod]
    public void LimitsAreEnforced()
    {
        AssertRefused<InvalidDataException>(() => _folder.Open(string.Join(',', new int[Limits.Columns + 1])), "50000 columns");
        AssertRefused<InvalidDataException>(() => _folder.Open(new string('a', Limits.LineBytes + 1)), "16 MB");
        AssertRefused<InvalidDataException>(() => _folder.Open(new byte[1000]), "not a table");
    }

    [TestMethod]
    public void NumbersReadAsTheRuntimeReadsThem()
    {
        var random = new SeededRandom(3);
        for (int trial = 0; trial < 200_000; trial++)
        {
            string text = trial % 2 == 0
                ? BitConverter.UInt64BitsToDouble(random.NextBits() >> 2)
                .ToString($"G{1 + random.Next(25)}", CultureInfo.InvariantCulture)
                : trial % 4 == 1 ? (1e3 * random.NextGaussian()).ToString($"F{random.Next(14)}", CultureInfo.InvariantCulture)
                : string.Concat(Enumerable.Range(0, 1 + random.Next(12)).Select(_ => "0123456789.-+eE,x"[random.Next(17)]));
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            bool isRead = NumberFormat.Point.TryParse(Encoding.UTF8.GetBytes(text), out double value) && !double.IsNaN(value);
            Assert.AreEqual(isNumber, isRead, text);
            Assert.IsTrue(!isNumber || expected == value, text);
        }
    }

    [TestMethod]
    public void ACursorSetGivesEachRowOnceAndNamesLateFaults()
    {
        const int Rows = 90_000;
        string text = "note,value\r\n" + string.Concat(Enumerable.Range(0, Rows).Select(row =>
            $"\"a \"\"b\"\",\r\n{row},1\r\n\",{row}\r\n5\" dish,0\r\n"));
        using Table table = _folder.Open(text);
        DataViewRowCursor[] cursors = table.GetRowCursorSet(table.Schema, 3);
        var read = new List<(long Batch, double Value)>();
        foreach (DataViewRowCursor cursor in cursors)
        {
            ValueGetter<double> get = cursor.GetGetter<double>(table.Schema["value"]);
            for (double value = 0; cursor.MoveNext(); read.Add((cursor.Batch, value)))
            {
                get(ref value);
            }

            cursor.Dispose();
        }

        Assert.HasCount(3, cursors);
        Assert.IsTrue(read.OrderBy(row => row.Batch).Select(row =>
            row.Value).SequenceEqual(Enumerable.Range(0, Rows).SelectMany(row => new[] { row, 0.0 })));
        using Table spoiled = _folder.Open(text + "z,oops\r\n");
        AssertRefused<InvalidDataException>(() => spoiled.Numbers("value"), $"line {(4 * Rows) + 2},");
    }
}
