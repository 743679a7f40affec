using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Files;

[TestClass]
public sealed class OmeTiffTests : IDisposable
{
    private const string TwoFiles = """
        <Image><Pixels SizeC="2"><TiffData IFD="0"><UUID FileName="a.ome.tif">urn:a</UUID></TiffData>
        <TiffData FirstC="1" IFD="0"><UUID FileName="b.ome.tif">urn:b</UUID></TiffData></Pixels></Image>
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void MetadataGivesOrderNamesAndVoxelSize()
    {
        MicroscopeImage image = MicroscopeImage.Load(Write("a", 6, """
            <Image><Pixels DimensionOrder="XYZCT" SizeZ="3" SizeC="2" SizeT="1" PhysicalSizeX="0.2" PhysicalSizeY="0.2"
              PhysicalSizeZ="500" PhysicalSizeZUnit="nm"><Channel Name="GFP"/><Channel Name="Hoechst"/></Pixels></Image>
            """));

        CollectionAssert.AreEqual(new float[] { 3, 4, 5 }, image.GetPixels(2));
        Assert.AreEqual(new VoxelSpacing(0.5, 0.2, 0.2), image.Spacing);
        Assert.AreEqual("Hoechst", image.ChannelNames[1]);
        Assert.AreEqual(0.2, image.Header.Microns.Value.Width);
    }

    [TestMethod]
    public void ABlockHoldsTheNumberOfPlanesThatItStates()
    {
        const string Offset = """<Image><Pixels SizeC="3"><TiffData IFD="1" PlaneCount="3"/></Pixels></Image>""";

        MicroscopeImage image = MicroscopeImage.Load(Write("a", 4, Offset));

        CollectionAssert.AreEqual(new float[] { 1, 2, 3 }, Enumerable.Range(1, 3).SelectMany(image.GetPixels).ToArray());
        Assert.Contains("left out (1)", image.Header.Warnings.Single());
        Assert.Contains("describes 3 pages", Refusal(Write("a", 3, Offset)));
    }

    [TestMethod]
    public void EachSeriesIsReadByItsNumber()
    {
        string path = Write("a", 3, """
            <Image><Pixels><TiffData IFD="0"/></Pixels></Image>
            <Image><Pixels SizeZ="2"><TiffData IFD="1" PlaneCount="2"/></Pixels></Image>
            """);

        Assert.Contains("2 series", MicroscopeImage.Load(path).Header.Warnings.Single());
        CollectionAssert.AreEqual(new float[] { 1, 2 }, MicroscopeImage.Load($"{path}#2").GetPixels());
        Assert.IsEmpty(MicroscopeImage.Load($"{path}#2").Header.Warnings);
        Assert.Contains("holds 2 series", Refusal($"{path}#3"));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ASetOfFilesIsOneImageFromAnyOfThem(bool hasCompanion)
    {
        File.WriteAllText(_folder.PathOf("set.companion.ome"), $"<OME>{TwoFiles}</OME>");
        string body = hasCompanion ? """<BinaryOnly MetadataFile="set.companion.ome"/>""" : TwoFiles;

        foreach (string path in new[] { Write("a", 1, body, start: 10), Write("b", 1, body, start: 20) })
        {
            CollectionAssert.AreEqual(
                new float[] { 10, 20 }, Enumerable.Range(1, 2).SelectMany(MicroscopeImage.Load(path).GetPixels).ToArray());
        }
    }

    [TestMethod]
    public void AMissingFileIsNamedUnlessOnePlaneWasTakenFromItsSet()
    {
        Assert.Contains("without the others", MicroscopeImage.Load(Write("a", 1, TwoFiles)).Header.Warnings.Single());
        Assert.Contains("'b.ome.tif' is missing", Refusal(Write("a", 2, TwoFiles)));
    }

    [TestMethod]
    [DataRow("../b.ome.tif")]
    [DataRow("inner\\b.ome.tif")]
    [DataRow("{0}/b.ome.tif")]
    public void AFileOutsideTheFolderIsNotRead(string name)
    {
        Write("b", 1, TwoFiles);

        Assert.Contains(
            "does not lie in its folder", Refusal(
                Write("a", 1, TwoFiles.Replace("b.ome.tif", name.Replace("{0}", _folder.Root)))));
    }

    private static string Refusal(string path) =>
        Assert.ThrowsExactly<InvalidDataException>(() => MicroscopeImage.Load(path)).Message;

    private string Write(string name, int pages, string body, int start = 0) =>
        new TiffBuilder(1, 1, $"""<OME UUID="urn:{name}">{body}</OME>""").Write(_folder.PathOf($"{name}.ome.tif"), pages, start);
}
