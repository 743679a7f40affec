using Salr.ML.Imaging;
using Salr.ML.Tests.Imaging;

namespace Salr.ML.Tests.Cli.Nuclei;

[TestClass]
public sealed class NucleiCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SyntheticNuclei _scene = Scenes.Small();

    public NucleiCommandTests()
    {
        Directory.CreateDirectory(_folder.PathOf("plate"));
        _scene.Save(Image);
    }

    private string Image => _folder.PathOf("plate/a.tif");

    private string Table => _folder.PathOf("nuclei.csv");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void OneImageGivesATableLabelsAndAnOverlayAndItsLabelsServeAsAMask()
    {
        string labels = _folder.PathOf("labels.tif");
        string overlay = _folder.PathOf("overlay.png");

        CliRun run = CliRun.Of("nuclei", Image, "--out", Table, "--labels", labels, "--overlay", overlay).Succeeds();

        Assert.Contains($"Found {_scene.Phenotypes.Count} nuclei", run.Out);
        Assert.StartsWith("image,label,x,y,area,perimeter,major_axis,minor_axis,eccentricity,solidity,mean_1,std_1,sum_1,mean_2",
            File.ReadAllText(Table));
        Assert.AreEqual(_scene.Phenotypes.Count, MicroscopeImage.Load(labels).GetPixels().Max());
        Assert.AreEqual("200 x 160, 3 channels", MicroscopeImage.Load(overlay).ToString());

        CliRun.Of("nuclei", labels, "--mask", "--out", Table).Succeeds();
        Assert.HasCount(_scene.Phenotypes.Count + 1, File.ReadAllLines(Table));
        Assert.EndsWith("solidity,clump_size,touches_edge", File.ReadAllLines(Table)[0]);
    }

    [TestMethod]
    public void ABadFileCostsNoOtherAndOnlyItIsDoneAgain()
    {
        string bad = _folder.PathOf("plate/b.tif");
        File.WriteAllBytes(bad, File.ReadAllBytes(Image)[..5000]);
        string[] command = ["nuclei", _folder.PathOf("plate"), "--out", Table, "--labels", _folder.PathOf("labels")];

        CliRun.Of(command).Fails(1, "b.tif is cut short");
        Assert.HasCount(_scene.Phenotypes.Count + 1, File.ReadAllLines(Table));

        _scene.Save(bad);
        Assert.Contains("1 from the earlier run", CliRun.Of([.. command, "--resume"]).Succeeds().Out);
        Assert.HasCount((2 * _scene.Phenotypes.Count) + 1, File.ReadAllLines(Table));
        Assert.HasCount(2, Directory.GetFiles(_folder.PathOf("labels")));
        Assert.IsFalse(Directory.Exists($"{Table}.resume"));
    }

    [TestMethod]
    [DataRow(2, "--spacing", new[] { "--spacing", "1,2" })]
    [DataRow(2, "--channel", new[] { "--channel", "0" })]
    [DataRow(2, "--mask", new[] { "--stain", "he", "--mask" })]
    [DataRow(2, "must end in .png", new[] { "--overlay", "picture.jpg" })]
    [DataRow(2, "must name a folder", new[] { "other.tif", "--labels", "labels.tif" })]
    [DataRow(1, "--channel", new[] { "--channel", "4" })]
    public void AMistakeIsNamedAndNoTableIsWritten(int exitCode, string phrase, string[] more)
    {
        CliRun.Of(["nuclei", Image, .. more, "--out", Table]).Fails(exitCode, phrase);

        Assert.IsFalse(File.Exists(Table));
    }

    [TestMethod]
    public void AnInputIsNeverOverwritten()
    {
        byte[] before = File.ReadAllBytes(Image);

        CliRun.Of("nuclei", Image, "--out", Table, "--labels", Image).Fails(2, "is an input");
        CliRun.Of("nuclei", _folder.PathOf("plate"), "--out", Table, "--labels", _folder.PathOf("plate"))
            .Fails(2, "another folder");

        CollectionAssert.AreEqual(before, File.ReadAllBytes(Image));
    }
}
