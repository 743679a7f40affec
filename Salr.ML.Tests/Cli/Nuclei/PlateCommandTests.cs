using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging;
using Salr.ML.IO;
using Salr.ML.Scoring;
using Salr.ML.Tests.Imaging;

namespace Salr.ML.Tests.Cli.Nuclei;

[TestClass]
public sealed class PlateCommandTests : IDisposable
{
    private const string Channels = "DAPI=_w2,H2AX=_w1";

    private readonly ScratchFolder _folder = new();
    private readonly SyntheticNuclei _scene = Scenes.Small();
    private readonly MLContext _ml = new(0);

    private string Plate => _folder.PathOf("plate");

    private string Nuclei => _folder.PathOf("nuclei.csv");

    private string Rows => _folder.PathOf("rows.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void TwoCommandsRecoverThePhenotypesAndTheDoseResponse()
    {
        SyntheticPlate plate = SyntheticPlate.Write(Plate, seed: 1, sites: 1);
        string model = _folder.PathOf("model.zip");
        string centers = _folder.PathOf("centers.csv");

        CliRun.Of(
            "nuclei", Plate, "--channels", SyntheticPlate.Channels, "--measure", "foci,ring,texture", "--out", Nuclei).Succeeds();
        CliRun run =
            CliRun.Of("cluster", Nuclei, "--samples", plate.SampleSheet, "--out", Rows, "--model", model, "--centers", centers)
            .Succeeds();

        string[] truth = [.. Column<string>(Rows, "image").Zip(Column<double>(Rows, "x"), Column<double>(Rows, "y"))
            .Select(row => plate.PhenotypeAt(row.First, row.Second, row.Third))];
        string[] names = [null, .. truth.OfType<string>().Distinct()];
        int[] clusters = [.. Column<double>(Rows, "cluster").Select(cluster => (int)cluster)];
        Assert.AreEqual(plate.Count, truth.Length, 0.02 * plate.Count);
        Assert.IsGreaterThan(
            0.85, new Agreement([.. truth.Select(name => Array.IndexOf(names, name))], clusters).ClassF1, run.Out);
        double[] healthy = [.. Column<double>(Rows, "dose").Zip(clusters).GroupBy(row => row.First).OrderBy(dose => dose.Key)
            .Select(dose => dose.Average(row => row.Second == 1 ? 1.0 : 0))];
        CollectionAssert.AreEqual(healthy.OrderDescending().ToArray(), healthy);
        Assert.IsGreaterThan(2.5 * healthy[^1], healthy[0]);
        Assert.Contains("--skip-edge", run.Error);

        // Centres are in the table's units, and the model repeats the scaling.
        Assert.AreEqual(
            Column<double>(Rows, "mean_DAPI").Order().ElementAt(truth.Length / 2), Column<double>(centers, "mean_DAPI")[0], 60);
        CliRun.Of("predict", Nuclei, "--model", model, "--out", Rows).Succeeds();
        CollectionAssert.AreEqual(clusters, Column<double>(Rows, "cluster").Select(cluster => (int)cluster).ToArray());
    }

    [TestMethod]
    [DataRow("nuclei.csv")]
    [DataRow("nuclei.parquet")]
    public void AFileOffersTheFeaturesOfThePipelineAndItsCutOffNucleiCanBeSkipped(string name)
    {
        WriteField("p_B03_s1", rows: 100);
        var options = new NucleiOptions { Channels = Channels, Measure = NucleiMeasures.All, PixelSize = 0.5 };
        IDataView images = _ml.Data.LoadFromEnumerable(
            NucleiBatch.ListFields([Plate], new() { Detection = options }).Select(path => new ImageRow(path)));
        IDataView nuclei = _ml.Data.ListNuclei(_ml.Transforms.DetectNuclei(options: options).Fit(images).Transform(images));
        string path = _folder.PathOf(name);
        _ml.Data.SaveTable(nuclei, path);

        using Table whole = _ml.Data.LoadTable([path], new TableOptions { SkipEdge = true });

        string[] features =
        [
            "area", "mean_DAPI", "mean_H2AX", "std_H2AX", "foci_H2AX", "ring_mean_H2AX",
            "texture_contrast_DAPI", "texture_rim_DAPI",
        ];
        CollectionAssert.AreEqual(features, whole.FeatureNames.ToArray());
        CollectionAssert.AreEqual(features, Salr.ML.IO.Formats.OutputCells.SlotNames(nuclei.Schema["Features"]));
        Assert.AreEqual("B03", nuclei.GetColumn<string>("well").Distinct().Single());
        int[] kept = [.. nuclei.GetColumn<int>("label").Zip(nuclei.GetColumn<bool>("touches_edge"))
            .Where(row => !row.Second).Select(row => row.First)];
        Assert.IsLessThan(nuclei.GetRowCount().Value, kept.Length);
        Assert.DoesNotContain("--skip-edge", CliRun.Of("cluster", path, "--skip-edge", "--out", Rows).Succeeds().Error);
        CollectionAssert.AreEqual(kept, Column<double>(Rows, "label").Select(label => (int)label).ToArray());
    }

    [TestMethod]
    public void SkippingNeedsAFlagThatCanBeRead()
    {
        File.WriteAllText(Nuclei, "a,b\n1,2\n3,5\n");
        CliRun.Of("cluster", Nuclei, "--skip-edge", "--out", Rows).Fails(2, "touches_edge");
        File.WriteAllText(Nuclei, "a,touches_edge\n1,FALSE\n3,maybe\n");
        CliRun.Of("cluster", Nuclei, "--skip-edge", "--out", Rows).Fails(1, "line 3");
    }

    [TestMethod]
    public void AMissingOrMisshapenChannelIsNamedAndTheOtherFieldsGoOn()
    {
        Array.ForEach(["p_B03_s1", "p_B04_s1", "p_B05_s1", "p_B06_s1"], stem => WriteField(stem));
        File.Delete(Path.Combine(Plate, "p_B04_s1_w1.tif"));
        File.Delete(Path.Combine(Plate, "p_B05_s1_w2.tif"));
        Scenes.WriteTiff(Path.Combine(Plate, "p_B06_s1_w1.tif"), new ImageHeader(new Extent(4, 4), 1), new float[16]);

        CliRun.Of("nuclei", Plate, "--channels", Channels, "--out", Nuclei).Fails(
            1,
            "no file for H2AX, such as p_B04_s1_w1.tif",
            "no file for DAPI, such as p_B05_s1_w2.tif",
            "p_B06_s1_w1.tif is 4 x 4");

        Assert.StartsWith("image,plate,well,site,label,x,y,", File.ReadAllText(Nuclei));
        Assert.EndsWith("mean_H2AX,std_H2AX,sum_H2AX,clump_size,touches_edge", File.ReadLines(Nuclei).First());
        Assert.AreEqual("B03", Column<string>(Nuclei, "well").Distinct().Single());
        double[] expected = [.. NucleiDetector.Detect(_scene.Image).Nuclei.Select(nucleus => nucleus.Intensities[1].Mean)];
        Assert.AreEqual(expected.Sum(), Column<double>(Nuclei, "mean_H2AX").Sum(), 0.01);
    }

    [TestMethod]
    public void AWalkSkipsThumbnailsAndOurOwnOutputsAndWithoutTheFlagAdvisesIt()
    {
        WriteField("one/TimePoint_1/B03_s1");
        WriteField("two/B03_s1");
        File.WriteAllText(Path.Combine(Plate, "two/B03_s1_w1_thumb.tif"), "");
        string[] command = ["nuclei", Plate, "--recursive", "--out", Nuclei, "--labels", Path.Combine(Plate, "labels")];

        Assert.Contains("--channels w1=_w1,w2=_w2", CliRun.Of(command).Succeeds().Error);
        Assert.Contains("in 2 fields", CliRun.Of([.. command, "--channels", Channels]).Succeeds().Out);

        CollectionAssert.AreEqual(new[] { "one", "two" }, Column<string>(Nuclei, "plate").Distinct().ToArray());
        CliRun.Of("nuclei", Plate, "--out", Nuclei).Fails(1, "--recursive");
    }

    [TestMethod]
    [DataRow(0, "", new[] { "--channels", "DNA,a,b", "--measure", "foci", "--pixel-size", "0.5" })]
    [DataRow(1, "names 2", new[] { "--channels", "DNA,a" })]
    [DataRow(1, "No file has any of _w1", new[] { "--channels", "DNA=_w1" })]
    [DataRow(2, "only some channels", new[] { "--channels", "DNA=_w1,a" })]
    [DataRow(2, "--measure", new[] { "--measure", "focus" })]
    [DataRow(2, "--measure", new[] { "--measure", "foci", "--mask" })]
    [DataRow(2, "--pixel-size", new[] { "--pixel-size", "0" })]
    [DataRow(2, "--name-pattern", new[] { "--name-pattern", "(?<field>.)" })]
    public void ChannelsOfOneFileAreNamedAndAMistakeIsToo(int exitCode, string phrase, string[] flags)
    {
        _scene.Save(_folder.PathOf("a.tif"));

        CliRun.Of(["nuclei", _folder.PathOf("a.tif"), .. flags, "--out", Nuclei]).Fails(exitCode, phrase);

        Assert.AreEqual(exitCode == 0, File.Exists(Nuclei) && File.ReadLines(Nuclei).First().Contains("foci_b,"));
    }

    private T[] Column<T>(string path, string name)
    {
        using Table table = _ml.Data.LoadTable(path);
        return [.. table.GetColumn<T>(name)];
    }

    /// <summary>The nuclear stain is the second wavelength. Fewer rows cut the scene, and some nuclei, off.</summary>
    private void WriteField(string stem, int rows = 160)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Plate, stem)));
        var header = new ImageHeader(_scene.Image.Extent with { Height = rows }, 1);
        Scenes.WriteTiff(Path.Combine(Plate, $"{stem}_w2.tif"), header, _scene.Image.GetPixels(1)[..header.Extent.Count]);
        Scenes.WriteTiff(Path.Combine(Plate, $"{stem}_w1.tif"), header, _scene.Image.GetPixels(2)[..header.Extent.Count]);
    }

    private sealed record ImageRow(string Image);
}
