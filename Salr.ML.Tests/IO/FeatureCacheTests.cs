using Salr.ML.IO;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class FeatureCacheTests
{
    [TestMethod]
    public void SpilledRowsKeepTheirValuesAndOrder()
    {
        const int Rows = 250_000;
        using var folder = new ScratchFolder();
        using Table table = folder.Open(BlobsCsv(rows: Rows));
        using FeatureCache cache = Fill(table, threads: 3);
        Assert.AreEqual(Rows, cache.RowCount);
        Assert.IsTrue(cache.View.Numbers("level").SequenceEqual(Blobs(Rows).Select(blob => blob.Level)));
    }

    [TestMethod]
    public void TheEarliestFaultIsReportedAtAnyThreadCount()
    {
        using var folder = new ScratchFolder();
        using Table table =
            folder.Open("a,b\n" + string.Concat(Enumerable.Range(2, 900_000).Select(line => line < 250_000 ? "1,2\n" : "1,x\n")));
        AssertRefused<InvalidDataException>(() => Fill(table, threads: 4), "line 250000,");
    }

    private static FeatureCache Fill(Table table, int threads)
    {
        var strata = Strata.Survey(table.View, [], Workers.Of(threads), _ => { });
        return FeatureCache.Fill(table.View, [0, 1], null, strata, Workers.Of(threads), _ => { }, memoryBytes: 1 << 20);
    }
}
