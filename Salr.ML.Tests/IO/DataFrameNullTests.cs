using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class DataFrameNullTests
{
    [TestMethod]
    [DataRow("count", true)]
    [DataRow("full", false)]
    public void NullsThatATransformHasReadAsZerosAreNamed(string column, bool isWarned)
    {
        (double Area, double Level)[] blobs = Blobs(100);
        var frame = new DataFrame(
            new Int32DataFrameColumn("count", blobs.Select((blob, row) => row % 10 == 0 ? null : (int?)blob.Area)),
            new Int32DataFrameColumn("full", blobs.Select(blob => (int)blob.Area)),
            new SingleDataFrameColumn("level", blobs.Select(blob => (float)blob.Level)));
        MLContext ml = Ml;
        SalrModel model = ml.Transforms.Conversion.ConvertType("size", column, DataKind.Single)
            .Append(ml.Transforms.Concatenate("Features", "size", "level"))
            .Append(ml.Transforms.NormalizeMeanVariance("Features"))
            .Append(ml.Clustering.Trainers.Salr())
            .Fit(frame)
            .GetSalrModel();
        Assert.AreEqual(isWarned, model.Warnings.Any(warning => warning.Contains("as 0: count.")));
    }
}
