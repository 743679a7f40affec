using Microsoft.ML;
using Salr.ML.IO;
using static Salr.ML.Tests.IO.TestTables;

namespace Salr.ML.Tests.IO;

[TestClass]
public sealed class ColumnChoiceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("image,label,x,y,z,area,clump_size", "a.tif,{0},{1},{2},{1},{1},{3}", "area,clump_size")]
    [DataRow("x,y,label", "{1},{2},{3}", "x,y")]
    [DataRow("id,x,y,z,w", "{0},{1},{2},{1},{2}", "x,y,z,w")]
    [DataRow("x1,x2,y", "{1},{2},{3}", "x1,x2")]
    [DataRow("cell_id,centroid-0,centroid-1", "{0},{1},{2}", "centroid-0,centroid-1")]
    [DataRow("X,Time (s),area,doubling_time,CellID,date", "{0},{1},{1},{2},{3},45293", "area,doubling_time")]
    [DataRow("area,level,cluster,confidence", "{1},{2},{3},0.5", "area,level")]
    [DataRow("area,level,label", "{1},{2},{2}", "area,level,label")]
    [DataRow("area,level,notes,shape_index", "{1},{2},,{2}", "area,level,shape_index")]
    [DataRow("Metadata_Dose,Parent_Nuclei,Location_Center_X,AreaShape_Area,Children_PH3_Count", "{2},{3},{1},{1},{3}",
        "AreaShape_Area,Children_PH3_Count")]
    public void MeasurementsAreChosenByDefault(string header, string layout, string expected)
    {
        using Table table = _folder.Open(BlobsCsv(header, layout));
        Assert.AreEqual(expected, string.Join(',', table.FeatureNames));
        CollectionAssert.AreEquivalent(
            table.Names(), (string[])[.. table.FeatureNames, .. table.LeftColumns.Select(column => column.Name)]);
    }

    [TestMethod]
    [DataRow("cd4+,ID", null, "CD4+,id")]
    [DataRow("cd*", "*-", "CD4+,CD8")]
    [DataRow("size, um", null, "size, um")]
    [DataRow("NK1.1", null, "NK1/1")]
    [DataRow(null, "cd*,size*", "NK1/1")]
    public void NamesAndWildcardsSelectInAnyCase(string columns, string exclude, string expected)
    {
        var options = new TableOptions { Columns = columns is null ? [] : [columns], Exclude = exclude is null ? [] : [exclude] };
        using Table table = _folder.Open("id,CD4+,CD4-,CD8,CD_note,NK1/1,\"size, um\"\n1,2,3,4,a,5,6\n", options);
        Assert.AreEqual(expected, string.Join(',', table.FeatureNames));
    }

    [TestMethod]
    public void AWrongNameSuggestsTheNearest() =>
        AssertRefused<ArgumentException>(() =>
            _folder.Open(BlobsCsv(), new TableOptions { Exclude = ["levle"] }), "'levle'", "Did you mean 'level'?");

    [TestMethod]
    public void FilesAreJoinedByName()
    {
        string[] paths =
            [_folder.Write("a.csv", "area,level,extra\n1,2,3\n"), _folder.Write("b.tsv", "LEVEL\tfile\tArea\n5\tq\t4\n")];
        using Table table = Ml.Data.LoadTable(paths);
        Assert.AreEqual("file,area,level,extra,input_file", string.Join(',', table.Names()));
        Assert.AreEqual("a.csv|1|2|3|/b.tsv|4|5|NaN|q", table.Cells());
        Assert.AreEqual("area,level", string.Join(',', table.FeatureNames));
        AssertRefused<InvalidDataException>(() =>
            Ml.Data.LoadTable(paths, new TableOptions { Columns = ["extra"] }), "b.tsv has no column 'extra'");
        AssertRefused<ArgumentException>(() => Ml.Data.LoadTable(paths[0], paths[0]), "named twice");
    }

    [TestMethod]
    [DataRow("ExampleHuman_Nuclei.csv", 289, 105, "AreaShape_Area", 131)]
    [DataRow("cpg0043_Nuclei_Cellpose3.csv", 92, 1935, "AreaShape_Area", 695)]
    [DataRow("data_a_1_object_two_headers.csv", 20, 856, "Cells_AreaShape_Area", 739)]
    [DataRow("data_b_A01-1_Cells.csv", 10, 586, "AreaShape_Area", 9541)]
    public void CellProfilerExportsKeepOnlyMeasurements(string name, int rows, int columns, string area, int firstArea)
    {
        using Table table = Ml.Data.LoadTable(SharedData.PathOf($"formats/cellprofiler/{name}"));
        Assert.HasCount(columns, table.Schema);
        Assert.HasCount(rows, table.Numbers(area));
        Assert.AreEqual(firstArea, table.Numbers(area)[0]);
        Assert.AreEqual(area, table.FeatureNames[0]);
        Assert.IsGreaterThan(0.7 * columns, table.FeatureNames.Count);
        foreach (string part in new[] { "ImageNumber", "ObjectNumber", "Object_Number", "Location_", "Center_", "Parent_",
            "BoundingBoxM" })
        {
            Assert.IsNull(table.FeatureNames.FirstOrDefault(feature => feature.Contains(part)));
        }
    }
}
