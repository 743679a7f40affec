using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms.Image;
using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Pipelines;

[TestClass]
public sealed class NucleiEstimatorTests
{
    private readonly MLContext _ml = new(0);

    [TestMethod]
    [DataRow("image")]
    [DataRow("path")]
    [DataRow("MLImage")]
    public void FitLearnsTheSizeAndASavedModelFindsTheSameNuclei(string column)
    {
        using var folder = new ScratchFolder();
        SyntheticNuclei scene = Scenes.Small();
        scene.Save(folder.PathOf("a.tif"));
        byte[] grey = [.. scene.Image.GetPixels().SelectMany(value => Enumerable.Repeat((byte)(value / 24), 4))];
        using var picture = MLImage.CreateFromPixels(200, 160, MLPixelFormat.Bgra32, grey);
        IDataView images = column switch
        {
            "image" => _ml.Data.LoadFromEnumerable([new Row<MicroscopeImage> { Image = scene.Image }]),
            "path" => _ml.Data.LoadFromEnumerable([new Row<string> { Image = folder.PathOf("a.tif") }]),
            _ => _ml.Data.LoadFromEnumerable([new PictureRow { Image = picture }]),
        };

        var fitted = _ml.Transforms.DetectNuclei("Found", "Image").Append(_ml.Transforms.CopyColumns("Nuclei", "Found"))
            .Fit(images);
        _ml.Model.Save(fitted, column == "path" ? images.Schema : null, folder.PathOf("model.zip"));
        ITransformer loaded = new MLContext().Model.Load(folder.PathOf("model.zip"), out _);

        Assert.AreEqual(8, fitted.GetNucleiOptions().Radius.Value, 1);
        Assert.AreEqual(fitted.GetNucleiOptions(), loaded.GetNucleiOptions());
        Assert.HasCount(scene.Phenotypes.Count, Areas(fitted, images));
        CollectionAssert.AreEqual(Areas(fitted, images), Areas(loaded, images));
    }

    [TestMethod]
    public void TheSavedModelOfFormatOneStillServesPredictions()
    {
        ITransformer loaded = _ml.Model.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", "nuclei-model-1.zip"), out _);
        SyntheticNuclei scene = Scenes.Small(seed: 2);
        using var engine = _ml.Model.CreatePredictionEngine<Row<MicroscopeImage>, Prediction>(loaded);

        Assert.AreEqual(8, loaded.GetNucleiOptions().Radius);
        Assert.HasCount(scene.Phenotypes.Count, engine.Predict(new Row<MicroscopeImage> { Image = scene.Image }).Nuclei.Nuclei);
    }

    [TestMethod]
    public void TheSavedModelOfFormatTwoKeepsItsOptionsAndMeasuresDarkNuclei()
    {
        ITransformer loaded = _ml.Model.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", "nuclei-model-2.zip"), out _);
        SyntheticNuclei scene = Scenes.Small(seed: 2);
        float[] dark = [.. scene.Image.GetPixels().Select(value => 10000 - value)];
        var image = MicroscopeImage.FromChannels([dark, scene.Image.GetPixels(2), scene.Image.GetPixels(3)], 200, 160);
        using var engine = _ml.Model.CreatePredictionEngine<Row<MicroscopeImage>, Prediction>(loaded);

        NucleiResult result = engine.Predict(new Row<MicroscopeImage> { Image = image }).Nuclei;

        var saved = new NucleiOptions
        {
            Dark = true,
            Radius = 8,
            Seed = 7,
            Channels = "DNA,first,second",
            NamePattern = "(?<well>[A-P][0-9]+)",
            Measure = NucleiMeasures.All,
            PixelSize = 0.5,
        };
        Assert.AreEqual(saved, loaded.GetNucleiOptions());
        Assert.HasCount(scene.Phenotypes.Count, result.Nuclei);
        Assert.AreEqual(result.Nuclei[0].Area / 4.0, result.Nuclei[0].Measurements["area_um2"]);
        Assert.IsTrue(result.Nuclei[0].Measurements.ContainsKey("foci_second"));
    }

    [TestMethod]
    public void TheSeedComesFromTheContextUnlessItIsGiven()
    {
        IDataView none = _ml.Data.LoadFromEnumerable(Array.Empty<Row<string>>());
        int SeedIn(int context, NucleiOptions options = null) =>
            new MLContext(context).Transforms.DetectNuclei(options: options).Fit(none).Options.Seed;

        Assert.AreEqual(SeedIn(1), SeedIn(1));
        Assert.AreNotEqual(SeedIn(1), SeedIn(2));
        Assert.AreEqual(0, SeedIn(1, new() { Seed = 0 }));
    }

    [TestMethod]
    public void ImagesLeadToTheirPhenotypesInAFewLines()
    {
        SyntheticNuclei[] scenes =
            [.. Enumerable.Range(1, 3).Select(seed => SyntheticNuclei.Generate(seed, 400, 400, radius: 8))];
        IDataView images = _ml.Data.LoadFromEnumerable(scenes.Select(scene => new Row<MicroscopeImage> { Image = scene.Image }));

        IDataView nuclei = _ml.Data.ListNuclei(_ml.Transforms.DetectNuclei().Fit(images).Transform(images));
        SalrModel model = _ml.Clustering.Trainers.Salr().Fit(nuclei).Model;

        int[] sizes =
            [.. scenes.SelectMany(scene => scene.Phenotypes).CountBy(kind => kind).Select(kind => kind.Value).OrderDescending()];
        CollectionAssert.AreEqual(new[] { "area", "mean_1", "mean_2", "mean_3" }, model.FeatureNames.ToArray());
        Assert.HasCount(3, model.Clusters);
        Assert.IsTrue(model.Clusters.Zip(sizes).All(pair => Math.Abs(pair.First.Rows - pair.Second) <= 6));
    }

    [TestMethod]
    public void AWrongColumnARowWithNoImageAndABadOptionAreNamed()
    {
        IDataView numbers = _ml.Data.LoadFromEnumerable([new Row<float>()]);
        IDataView blank = _ml.Data.LoadFromEnumerable([new Row<string>()]);

        Assert.Contains("'Picture'",
            Assert.Throws<ArgumentException>(() => _ml.Transforms.DetectNuclei("N", "Picture").Fit(numbers)).Message);
        Assert.Contains("must hold", Assert.Throws<ArgumentException>(() => _ml.Transforms.DetectNuclei().Fit(numbers)).Message);
        Assert.Contains("Row 1", Assert.Throws<InvalidDataException>(() => _ml.Transforms.DetectNuclei().Fit(blank)).Message);
        Assert.Contains(
            "Radius", Assert.Throws<ArgumentException>(() => _ml.Transforms.DetectNuclei(options: new() { Radius = 0 })).Message);
    }

    private float[] Areas(ITransformer model, IDataView images) =>
        [.. _ml.Data.ListNuclei(model.Transform(images)).GetColumn<float>("area")];

    private sealed class Row<T>
    {
        public T Image { get; set; }
    }

    private sealed class PictureRow
    {
        [ImageType(160, 200)]
        public MLImage Image { get; set; }
    }

    private sealed class Prediction
    {
        public NucleiResult Nuclei { get; set; }
    }
}
