using System.Globalization;
using System.Text.Json;
using Microsoft.ML;
using Salr.ML.IO;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Formats.Fcs;
using Salr.ML.IO.Workflows;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class FcsTests : IDisposable
{
    private const string SmallCells = "1.5|2/3|-4/5|6";

    private static readonly FcsBuilder s_small = new(["FL1-A", "FL2-A"], [[1.5, 2], [3, -4], [5, 6]]);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void InstrumentsFilesGiveTheirStoredValues()
    {
        using JsonDocument expected = JsonDocument.Parse(File.ReadAllText(SharedData.PathOf("formats/fcs/expected.json")));
        foreach (JsonProperty entry in expected.RootElement.EnumerateObject())
        {
            using Table table = Ml.Data.LoadTable(SharedData.PathOf($"formats/fcs/{entry.Name}"));
            var file = (FcsFile)table.View.Files[0];
            double[][] events = [.. Enumerable.Range(0, (int)file.RowCount).Select(index => file.ReadStored(index))];
            Assert.HasCount(entry.Value.GetProperty("events").GetInt32(), events, entry.Name);
            CollectionAssert.AreEqual(entry.Value.GetProperty("first_row").Deserialize<double[]>(), events[0], entry.Name);
            CollectionAssert.AreEqual(entry.Value.GetProperty("last_row").Deserialize<double[]>(), events[^1], entry.Name);
            foreach ((int channel, double sum) in entry.Value.GetProperty("sums").Deserialize<double[]>().Index())
            {
                Assert.AreEqual(sum, events.Sum(values => values[channel]), 1e-9 * Math.Abs(sum), entry.Name);
                string name = entry.Value.GetProperty("names")[channel].GetString();
                Assert.IsTrue(file.Columns[channel].Name == name || file.Columns[channel].Alias == name, name);
            }

            JsonElement spillover = entry.Value.GetProperty("spillover");
            double[][] matrix = spillover.ValueKind == JsonValueKind.Null
                ? null
                : spillover.GetProperty("matrix").Deserialize<double[][]>();
            Assert.AreEqual(matrix?.Length, table.Spillover?.Channels.Count, entry.Name);
            Assert.AreEqual(matrix?[0][2], table.Spillover?[0, 2], entry.Name);
        }
    }

    [TestMethod]
    [DataRow(0, 1, 0, 1)]
    [DataRow(0, -1, 0, -1)]
    [DataRow(-1, 0, -1, 0)]
    [DataRow(1, 0, 1, 0)]
    [DataRow(-1, 0, 0, 0)]
    [DataRow(0, 0, 1, 0)]
    [DataRow(8, 0, 0, 0)]
    [DataRow(0, 0, -200, 4000)]
    public void WrongOffsetsNeverShiftTheData(int headerFirst, int headerLast, int textFirst, int textLast)
    {
        FcsBuilder faulty = s_small with
        {
            HeaderOffsets = data => (data.First + headerFirst, data.Last + headerLast),
            TextOffsets = data => (data.First + textFirst, data.Last + textLast),
        };
        Assert.AreEqual(SmallCells, Read(faulty));
    }

    [TestMethod]
    public void OffsetsMayBeGivenOnlyOnce()
    {
        Assert.AreEqual(SmallCells, Read(s_small with { HeaderOffsets = _ => (0, 0) }));
        Assert.AreEqual(
            SmallCells, Read(s_small with { Keywords = new() { ["$BEGINDATA"] = null, ["$ENDDATA"] = null, ["$TOT"] = null } }));
    }

    [TestMethod]
    public void OffsetsThatBothFitButDisagreeAreRefused()
    {
        byte[] bytes = [.. (s_small with { HeaderOffsets = data => (data.First + 4, data.Last + 4) }).Build(), .. "00000000"u8];
        AssertRefused<InvalidDataException>(() => _folder.Open(bytes), "HEADER puts the DATA");
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void IntegersOfMixedWidthsAreMaskedToTheirRange(bool isBigEndian)
    {
        var file = new FcsBuilder(["A", "B", "C", "D"], [[34015, 200, 70000, 4000000001]])
        {
            Bits = [16, 8, 24, 32],
            IsBigEndian = isBigEndian,
            Keywords = new() { ["$P1R"] = "1024" },
        };
        Assert.AreEqual("223|200|70000|4000000001", Read(file));
    }

    [TestMethod]
    public void AmplificationAndGainAreApplied()
    {
        var file = new FcsBuilder(["A", "B", "C", "Time"], [[512, 256, 100, 7]])
        {
            Bits = [16, 16, 16, 16],
            Keywords = new()
            {
                ["$P1R"] = "1024",
                ["$P1E"] = "4,0",
                ["$P2R"] = "1024",
                ["$P2E"] = "4,0.5",
                ["$P3G"] = "8",
                ["$P4G"] = "0.01"
            },
        };
        Assert.AreEqual("100|5|12.5|7", Read(file));
    }

    [TestMethod]
    [DataRow('/')]
    [DataRow('\f')]
    [DataRow('|')]
    [DataRow(',')]
    public void EitherNameSelectsAChannelUnderAnyDelimiter(char delimiter)
    {
        FcsBuilder file =
            s_small with { Delimiter = delimiter, Keywords = new() { ["$P1S"] = "", ["$P2S"] = $"NK1{delimiter}1" } };
        using Table table = _folder.Open(file.Build(), new TableOptions { Columns = ["fl2-a", "FL1-A", $"nk1{delimiter}1"] });
        CollectionAssert.AreEqual(new[] { $"NK1{delimiter}1", "FL1-A" }, table.FeatureNames.ToArray());
    }

    [TestMethod]
    [DataRow("$TOT", "4", "do not fit 4 events")]
    [DataRow("$TOT", "2", "do not fit 2 events")]
    [DataRow("$TOT", "9000000000000000000", "cut short")]
    [DataRow("$PAR", "2000000000", "limit")]
    [DataRow("$MODE", "C", "histograms")]
    [DataRow("$DATATYPE", "A", "data type is A")]
    [DataRow("$P2B", null, "$P2B is missing")]
    [DataRow("$BYTEORD", "3,4,1,2", "byte order")]
    public void FaultsAreNamed(string keyword, string value, string phrase) =>
        AssertRefused<InvalidDataException>(() => Read(s_small with { Keywords = new() { [keyword] = value } }), phrase);

    [TestMethod]
    [DataRow("2,FL1-A,FL2-A,1,1,1,1", "inverted")]
    [DataRow("2,FL1-A,FL2-A", "has 0")]
    [DataRow("2,FL1-A,FL9-A,1,0.1,0,1", "FL9-A")]
    public void AnUnusableMatrixIsAWarning(string matrix, string phrase)
    {
        using Table table = _folder.Open((s_small with { Keywords = new() { ["$SPILLOVER"] = matrix } }).Build());
        Assert.IsNull(table.Spillover);
        Assert.Contains(phrase, table.Warnings.Single());
    }

    [TestMethod]
    [DataRow("Time,FSC-A,FSC-H,FSC-W,FL1-A,FL1-H,FL2-H", "FSC-A,FL1-A,FL2-H", 150)]
    [DataRow("Time,Event_length,Nd142Di,Sm147Di,Center,Residual", "Nd142Di,Sm147Di", 5)]
    [DataRow("TIME_MSW,TIME_LSW,FSC-HEIGHT,FSC-AREA,FL1-HEIGHT,FL1-AREA,FL1-WIDTH", "FSC-AREA,FL1-AREA", 150)]
    [DataRow("FS Lin,FL1 Log,FL1 Lin,FL2 Lin,cluster,confidence", "FS Lin,FL1 Log,FL2 Lin", 150)]
    public void ChannelsAndCofactorSuitTheCytometer(string channels, string features, int cofactor)
    {
        string[] names = channels.Split(',');
        using Table table = _folder.Open(new FcsBuilder(names, [new double[names.Length]]).Build());
        Assert.AreEqual(features, string.Join(',', table.FeatureNames));
        Assert.StartsWith(
            FormattableString.Invariant($"arcsinh with cofactor {cofactor} on"),
            new Preparation(table, [], new TableFitOptions(), new WarningList()).Describe().Single());
    }

    [TestMethod]
    [DataRow("FS00-A", null, false)]
    [DataRow("SS02-A", "SSC 488/10-A", false)]
    [DataRow("BSC-A", null, false)]
    [DataRow("FL9-A", "Violet SSC-A", false)]
    [DataRow("FL9-A", "SSEA-4", true)]
    [DataRow("FL9-A", "Siderocalin", true)]
    [DataRow("Timer-A", "hMSC", true)]
    public void ScatterGetsNoArcsinh(string detector, string marker, bool isStain)
    {
        using Table table = _folder.Open(new FcsBuilder([detector], [[1]]).WithMarkers(marker).Build());
        Assert.HasCount(1, table.FeatureNames);
        Assert.AreEqual(isStain, table.View.Columns[0].Cofactor is not null);
    }

    [TestMethod]
    public void OnlyWholeWordsMarkHousekeepingChannels()
    {
        var file = new FcsBuilder(["Nd142Di", "Nd146Di", "Sm147Di", "Ir191Di", "Ce140Di"], [new double[5]]);
        using Table table =
            _folder.Open(file.WithMarkers("142Nd_CD19", "146Nd_DNAM-1", "DNA-PKcs", "191Ir_DNA1", "140Ce_Beads").Build());
        Assert.AreEqual("142Nd_CD19,146Nd_DNAM-1,DNA-PKcs", string.Join(',', table.FeatureNames));
    }

    [TestMethod]
    public void OnlyIntegersNeedARange()
    {
        using Table table = _folder.Open(s_small.With("$P1R", "NA").With("$P2R", "NA").Build());
        Assert.AreEqual(SmallCells, table.Cells());
        Assert.Contains("$P1R is 'NA'", table.Warnings[0]);
        Assert.AreEqual(150, table.View.Columns[0].Cofactor);
        AssertRefused<InvalidDataException>(() => Read(s_small.With("$P1R", "NA") with { Bits = [16, 16] }), "$P1R is 'NA'");
    }

    [TestMethod]
    public void VersionThreeTwoMixesTypesAndSaysWhatEachChannelIs()
    {
        // The bits of the float 2.5, in a file of integers.
        double bits = BitConverter.SingleToInt32Bits(2.5f);
        var file = new FcsBuilder(["a", "b", "c", "d", "e", "f", "g"], [[7, 1, bits, 3, 4, 5, 6]])
        {
            Version = "3.2",
            Bits = [16, 16, 32, 16, 16, 16, 8],
            Keywords = new()
            {
                ["$MODE"] = null,
                ["$P1TYPE"] = "Time",
                ["$P2TYPE"] = "Side Scatter",
                ["$P3DATATYPE"] = "F",
                ["$P3TYPE"] = "Unmixed Fluorescence",
                ["$P3ANALYTE"] = "CD3",
                ["$P4TYPE"] = "Raw Fluorescence",
                ["$P5DET"] = "B1",
                ["$P5FEATURE"] = "Area",
                ["$P6DET"] = "B1",
                ["$P6FEATURE"] = "Height",
                ["$P7TYPE"] = "Classification",
            },
        };
        using Table table = _folder.Open(file.Build());
        Assert.AreEqual("7|1|2.5|3|4|5|6", table.Cells());
        Assert.AreEqual("b,c,e", string.Join(',', table.FeatureNames));
        Assert.IsNull(table.View.Columns[1].Cofactor);
        Assert.AreEqual("CD3", table.View.Columns[2].Alias);
    }

    [TestMethod]
    public void SavedStepsAndTheReadersOwnBothRecoverTheDyes()
    {
        // More channels than one expression can take.
        const int Count = 17;
        var random = new SeededRandom(5);
        string[] names = [.. Enumerable.Range(1, Count).Select(number => $"FL{number}-A")];
        double[] matrix = [.. Enumerable.Range(0, Count * Count)
            .Select(entry => entry % (Count + 1) == 0 ? 1 : 0.05 * random.NextDouble())];
        double[][] dyes = [.. Enumerable.Range(0, 20).Select(_ => names.Select(_ => 2000 * random.NextGaussian()).ToArray())];
        double[][] seen = [.. dyes.Select(row =>
            names.Select((_, to) => row.Select((dye, from) => dye * matrix[(from * Count) + to]).Sum()).ToArray())];
        string keyword = $"{Count},{string.Join(',', names)},{string.Join(',', matrix.Select(value => value.ToString(CultureInfo.InvariantCulture)))}";
        using Table table = _folder.Open(new FcsBuilder(names, seen) { Keywords = new() { ["SPILL"] = keyword } }.Build());

        MLContext ml = Ml;
        ml.Model.Save(
            ml.Transforms.Compensate(table.Spillover).Append(ml.Transforms.Arcsinh(150, names))
                .Fit(table), table.Schema, _folder.PathOf("m.zip"));
        IDataView saved = ml.Model.Load(_folder.PathOf("m.zip"), out _).Transform(table);
        IDataView own = new Preparation(table, [], new TableFitOptions(), new WarningList()).Prepared;
        CollectionAssert.AreEquivalent(names, saved.Names());
        foreach ((int channel, string name) in names.Index())
        {
            CollectionAssert.AreEqual(own.Numbers(name), saved.Numbers(name));
            Assert.IsLessThan(1e-5, own.Numbers(name).Select((value, row) =>
                Math.Abs(value - Math.Asinh(dyes[row][channel] / 150))).Max());
        }
    }

    private string Read(FcsBuilder file)
    {
        using Table table = _folder.Open(file.Build());
        return table.Cells();
    }
}
