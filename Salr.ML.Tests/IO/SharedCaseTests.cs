using Microsoft.ML;
using Salr.ML.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

/// <summary>Files that other programs wrote. They skip where those are absent.</summary>
[TestClass]
public sealed class SharedCaseTests
{
    [TestMethod]
    [DataRow("dense.h5ad", 1e-6)]
    [DataRow("half.parquet", 4e-3)]
    [DataRow("vectors.parquet", 1e-6)]
    public void EachFormatHoldsTheWorkbooksRows(string name, double tolerance)
    {
        using Table workbook = Open("tables/cells.xlsx");
        using Table table = Open($"tables/{name}");
        Assert.HasCount(4, table.FeatureNames);
        foreach ((string expected, string actual) in workbook.FeatureNames.Zip(table.FeatureNames))
        {
            Assert.HasCount(1500, table.Numbers(actual));
            Assert.IsLessThan(tolerance, workbook.Numbers(expected).Zip(table.Numbers(actual), (a, b) => Math.Abs(a - b)).Max());
        }
    }

    [TestMethod]
    [DataRow("v2_btrue.parquet", 299, "True")]
    [DataRow("dba_mu.parquet", 1, "cellµ1")]
    [DataRow("dk_u8.parquet", 299, "43")]
    [DataRow("time_us.parquet", 0, "12:30:15.123456")]
    public void UncommonParquetEncodingsAreRight(string name, int row, string value)
    {
        using Table table = Open($"formats/{name}");
        Assert.EndsWith($"|{value}", table.Cells().Split('/')[row]);
    }

    [TestMethod]
    [DataRow("formats/dnam.fcs", "142Nd_CD19,146Nd_DNAM-1,147Sm_CD3,152Sm_CD56", 5)]
    [DataRow("formats/s3.fcs", "FSC-AREA,FL1-AREA,FL2-AREA", 4)]
    [DataRow("formats/sony.fcs", "FSC-A,BSC-A,CD3,CD19,CD14", 3)]
    [DataRow("formats/ze5.fcs", "FSC 488/10-A,SSC 488/10-A,CD3,CD19,CD14", 3)]
    [DataRow("tables/range-is-na.fcs", "CD3,CD4,CD8,CD19", 4)]
    [DataRow("tables/sparse.h5ad", "CD3,CD4,CD8,CD19", 0)]
    [DataRow("tables/partitioned.parquet", "CD3,CD4,CD8,CD19", 0)]
    public void TheRightColumnsAreFeaturesAndStains(string name, string features, int stains)
    {
        using Table table = Open(name);
        Assert.AreEqual(features, string.Join(',', table.FeatureNames));
        Assert.AreEqual(stains, table.View.Columns.Count(column => column.Cofactor is not null));
    }

    private static Table Open(string name) => Ml.Data.LoadTable(SharedData.PathOf($"../cases/{name}"));
}
