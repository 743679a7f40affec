using Salr.ML.IO;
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
        using FeatureCache cache = FeatureCache.Fill(table.View, endsInWeight: false, Workers.Of(3), _ =>
            { }, memoryBytes: 1 << 20);
        Assert.AreEqual(Rows, cache.RowCount);
        Assert.IsTrue(cache.View.Numbers("level").SequenceEqual(Blobs(Rows).Select(blob => blob.Level)));
    }

    [TestMethod]
    public void TheEarliestFaultIsReportedAtAnyThreadCount()
    {
        using var folder = new ScratchFolder();
        using Table table =
            folder.Open("a,b\n" + string.Concat(Enumerable.Range(2, 900_000).Select(line => line < 250_000 ? "1,2\n" : "1,x\n")));
        AssertRefused<InvalidDataException>(() =>
            FeatureCache.Fill(table.View, endsInWeight: false, Workers.Of(4), _ => { }), "line 250000,");
    }
}
