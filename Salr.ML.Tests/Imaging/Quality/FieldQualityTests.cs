using Salr.ML.Imaging;
using Salr.ML.Tests.Cli;

namespace Salr.ML.Tests.Imaging.Quality;

[TestClass]
public sealed class FieldQualityTests : IDisposable
{
    private static readonly SyntheticNucleiOptions Plain = new() { Seed = 5, Width = 240, Height = 200, Radius = 10 };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void AGoodFieldHasItsFiguresAndNoWarning()
    {
        NucleiResult result = NucleiDetector.Detect(SyntheticNuclei.Generate(Plain).Image);

        Assert.IsEmpty(result.Warnings);
        Assert.AreEqual(10, result.Quality.Radius.Value, 1);
        Assert.IsGreaterThan(0.4, result.Quality.Focus.Value);
        Assert.IsLessThan(0.01, result.Quality.Saturated.Value);
        Assert.IsLessThan(0.05, result.Quality.Unexplained.Value);
        Assert.IsLessThan(1, result.Quality.Doubt);
    }

    [TestMethod]
    [DataRow("out of focus")]
    [DataRow("saturated")]
    [DataRow("in no nucleus")]
    [DataRow("No nuclei")]
    public void EachFaultIsNamed(string phrase)
    {
        SyntheticNuclei scene = SyntheticNuclei.Generate(Plain);
        MicroscopeImage image = phrase switch
        {
            "out of focus" => SyntheticNuclei.Generate(Plain with { Blur = 0.5 }).Image,
            "saturated" => scene.Altered((_, value) => Math.Min(value, 1800)),
            "in no nucleus" => SyntheticNuclei.Generate(Plain with { Coverage = 0.05, Fibres = 8 }).Image,
            _ => scene.Altered((_, _) => 7),
        };

        NucleiResult result = NucleiDetector.Detect(image);

        Assert.Contains(phrase, string.Join(' ', result.Warnings));
        Assert.IsGreaterThanOrEqualTo(1, result.Quality.Doubt);
    }

    [TestMethod]
    public void DarkNucleiAreFoundWithTheOptionOrWithAWarning()
    {
        SyntheticNuclei scene = SyntheticNuclei.Generate(Plain);
        MicroscopeImage dark = scene.Altered((_, value) => 9000 - value);

        NucleiResult told = NucleiDetector.Detect(dark, new NucleiOptions { Dark = true });
        NucleiResult untold = NucleiDetector.Detect(dark);

        Assert.IsGreaterThan(0.93, NucleiScores.ObjectF1(told.Labels.Span, scene.Labels.Span));
        Assert.IsEmpty(told.Warnings);
        CollectionAssert.AreEqual(told.Labels.ToArray(), untold.Labels.ToArray());
        Assert.Contains("--dark", untold.Warnings.Single());
    }

    [TestMethod]
    public void AnOddSizeIsNamedAndPicturedButAMixedBatchHasNone()
    {
        string[] small = [.. Enumerable.Range(0, 4).Select(i => Save($"a{i}", Plain with { Seed = i }))];
        string[] large = [.. Enumerable.Range(0, 3).Select(i => Save($"b{i}", Plain with { Seed = i, Radius = 20 }))];

        NucleiBatchResult odd = NucleiBatch.Run([.. small, large[0]], new NucleiBatchOptions { Previews = 1 });
        NucleiBatchResult mixed = NucleiBatch.Run([.. large, .. small]);

        Assert.Contains("far from the batch", odd.Files.SelectMany(file => file.Warnings).Single());
        CollectionAssert.AreEqual(
            new[] { small[0], large[0] }, odd.Files.Where(file => !file.Preview.IsEmpty).Select(file => file.Path).ToArray());
        Assert.IsEmpty(mixed.Files.SelectMany(file => file.Warnings));
        Assert.AreEqual(mixed.Files[0].Quality.Radius, odd.Files[4].Quality.Radius);
    }

    [TestMethod]
    public void TheToolListsEveryFieldAndReportsTheDoubtfulFirst()
    {
        string[] images = [Save("good", Plain), Save("soft", Plain with { Blur = 0.5 }), _folder.PathOf("torn.tif")];
        File.WriteAllText(images[2], "no image");
        (string fields, string report) = (_folder.PathOf("fields.csv"), _folder.PathOf("report.html"));

        CliRun.Of(["nuclei", .. images, "--out", _folder.PathOf("n.csv"), "--fields", fields, "--report", report])
            .Fails(1, "out of focus");

        string[] lines = File.ReadAllLines(fields);
        Assert.AreEqual("image,nuclei,radius,focus,saturated,unexplained,warning", lines[0]);
        Assert.MatchesRegex(@"good\.tif,\d\d,[\d.]+,0\.\d+,0(\.00\d)?,[\d.]+,$", lines[1]);
        Assert.Contains("out of focus", lines[2]);
        Assert.MatchesRegex(@"torn\.tif,0,(NaN,){4}.*torn\.tif", lines[3]);
        Assert.MatchesRegex(@"(?s)Outlines.*soft\.tif: \d+ nuclei\. The field.*good\.tif: \d+", File.ReadAllText(report));
    }

    private string Save(string name, SyntheticNucleiOptions options)
    {
        string path = _folder.PathOf($"{name}.tif");
        SyntheticNuclei.Generate(options).Save(path);
        return path;
    }
}
