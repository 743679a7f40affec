using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Imaging;
using Salr.ML.Plots;
using Salr.ML.Plots.Drawing;
using Salr.ML.Plots.Figures;
using Salr.ML.Plots.Profiles;
using Salr.ML.Plots.Reports;
using Salr.ML.Samples;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace Salr.ML.Tests.Plots;

[TestClass]
public sealed class SalrPlotsTests
{
    [TestMethod]
    public void TwentyRowsAmongTwoMillionShowInTheirColourFromABoundedSample()
    {
        var data = new GeneratedView(Examples.Names, 2_000_000, (row, values) =>
        {
            var random = new SeededRandom(2, row);
            float[] center = Examples.Centers[row % 100_000 == 0 ? 2 : 0];
            for (int axis = 0; axis < values.Length; axis++)
            {
                values[axis] = center[axis] + (float)(4 * (random.NextDouble() - 0.5));
            }

            return 0;
        });
        var profile = TableProfile.Read(Examples.Model, data, default);
        CollectionAssert.AreEqual(new[] { 40_000, 20 }, profile.Clusters.Select(cluster => cluster.Rows.Length).ToArray());
        Assert.AreEqual(2e6, profile.Clusters[0].Weight, 5e4);

        Figure figure = DensityPlot.Draw(profile, new FeaturePair(0, 3));
        using SKBitmap picture = SKBitmap.Decode(figure.ToPng());
        int shown = profile.Clusters[1].Rows.Count(row => At(picture, figure, row[0], row[3]) is var color
            && color.Green > color.Red + 80 && color.Green > color.Blue + 15);
        Assert.IsGreaterThanOrEqualTo(15, shown);
        SKColor common = At(picture, figure, -1, -1);
        Assert.IsGreaterThan(common.Red + 80, common.Blue);
    }

    [TestMethod]
    public void APlotIsTheSameAtAnyThreadCount()
    {
        GeneratedTable table = Populations.Blobs(Examples.Centers, [0.7, 0.2, 0.1]);
        var data = new GeneratedView(Examples.Names, 100_000, (row, values) => table.Draw(3, row, values));
        CollectionAssert.AreEqual(
            SalrPlots.Density(Examples.Fit(Examples.Data, threads: 1), data).ToPng(),
            SalrPlots.Density(Examples.Fit(Examples.Data, threads: 3), data).ToPng());
    }

    [TestMethod]
    [DataRow(null, null, "CD4", "CD19")]
    [DataRow("cd19", null, "CD19", "CD4")]
    [DataRow(null, "CD8", "CD19", "CD8")]
    [DataRow("CD3", "CD8", "CD3", "CD8")]
    public void AxesThatAreNotNamedAreTheMostTelling(string? x, string? y, string across, string up)
    {
        Plot plot = SalrPlots.Density(Examples.Model, Examples.Data, x, y).Plot;
        Assert.AreEqual((across, up), (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text));
    }

    [TestMethod]
    public void TraitsNameWhatDiffersTheStrongestFirst()
    {
        var profile = TableProfile.Read(Examples.Model, Examples.Data, default);
        CollectionAssert.AreEqual(new[] { "CD4 high", "CD8 low" }, profile.Traits(profile.Clusters[1]));
        Assert.AreEqual("CD19 high", profile.Traits(profile.Clusters[2])[0]);
    }

    [TestMethod]
    public void TheHeatMapIsRedWhereHighAndBlueWhereLow()
    {
        Figure figure = SalrPlots.HeatMap(Examples.Model, Examples.Data);
        using SKBitmap picture = SKBitmap.Decode(figure.ToPng());
        SKColor high = At(picture, figure, 3.4, 0);
        SKColor low = At(picture, figure, 2.4, 1);
        Assert.IsGreaterThan(high.Blue + 80, high.Red);
        Assert.IsGreaterThan(low.Red + 60, low.Blue);
    }

    [TestMethod]
    public void TheWellHasAPathForEachParticle() => Assert.HasCount(
        Examples.Model.Trajectories!.Frames[0].Count, SalrPlots.Well(Examples.Model).Plot.GetPlottables<Scatter>());

    [TestMethod]
    public void OutlinesLieAtTheImagesCoordinates()
    {
        var mask = new bool[60, 100];
        for (int pixel = 0; pixel < 400; pixel++)
        {
            mask[5 + (pixel / 20), 70 + (pixel % 20)] = true;
        }

        Figure figure = SalrPlots.Outlines(NucleiDetector.Detect(mask));
        using SKBitmap picture = SKBitmap.Decode(figure.ToPng());
        Assert.AreNotEqual(SKColors.Black, At(picture, figure, 70, 10));
        Assert.AreEqual(SKColors.Black, At(picture, figure, 69, 10));
        Assert.AreEqual(SKColors.Black, At(picture, figure, 75, 49));
        Assert.IsLessThan(figure.Plot.GetPixel(new(0, 59)).Y, figure.Plot.GetPixel(new(0, 0)).Y);
    }

    [TestMethod]
    public void AllTextIsInTheBundledFont()
    {
        Figure[] figures =
        [
            SalrPlots.Density(Examples.Model, Examples.Data),
            SalrPlots.HeatMap(Examples.Model, Examples.Data),
            SalrPlots.Well(Examples.Model),
        ];
        foreach (Plot plot in figures.Select(figure => figure.Plot))
        {
            LabelStyle[] labels =
            [
                plot.Axes.Bottom.Label, plot.Axes.Left.Label, plot.Axes.Bottom.TickLabelStyle, plot.Axes.Left.TickLabelStyle,
                .. plot.GetPlottables<Text>().Select(text => text.LabelStyle),
            ];
            Assert.IsTrue(labels.All(label => label.FontName == BundledFont.Instance.Name));
        }

        SKTypeface typeface = Fonts.GetTypeface(BundledFont.Instance.Name, bold: false, italic: false);
        Assert.AreSame(BundledFont.Instance.CreateTypeface(BundledFont.Instance.Name, bold: false, italic: false), typeface);
        Assert.AreEqual(BundledFont.Instance.Name, BundledFont.Instance.For("IFN-γ µm² Ядро"));
    }

    [TestMethod]
    [DataRow("one row")]
    [DataRow("one feature")]
    [DataRow("constant")]
    [DataRow("huge")]
    [DataRow("tiny")]
    [DataRow("wild")]
    public void AwkwardTablesAreDrawn(string kind)
    {
        float[][] rows = Examples.Rows()[..400];
        IDataView data = Examples.View(kind switch
        {
            "one row" => rows[..1],
            "one feature" => [.. rows.Select(row => row[3..])],
            "constant" => [.. rows.Select(_ => new float[] { 7, 0 })],
            "huge" => [.. rows.Select(row => new[] { row[1] * 1e30f, row[3] + 1e7f })],
            "tiny" => [.. rows.Select(row => new[] { row[1] * 1e-30f, 1e30f })],
            _ => [.. rows, [1e30f, 0, 0, -1e30f], [float.NaN, 0, 0, 0]],
        });
        SalrModel model = Examples.Fit(data);
        Figure figure = SalrPlots.Density(model, data);
        using SKBitmap picture = SKBitmap.Decode(figure.ToPng());
        Assert.IsTrue(picture.Pixels.Any(pixel => pixel.Blue > pixel.Red + 60));
        Assert.DoesNotContain("NaN<", SalrReport.Of(model, data).ToHtml());
    }

    [TestMethod]
    public void MistakesAreExplained()
    {
        static void Refused(Action action, string phrase) =>
            Assert.Contains(phrase, Assert.Throws<ArgumentException>(action).Message);

        IDataView raw = new MLContext().Transforms.DropColumns("Features").Fit(Examples.Data).Transform(Examples.Data);
        Refused(() => SalrPlots.Density(Examples.Model, Examples.Data, "CD190"), "Did you mean 'CD19'");
        Refused(() => SalrPlots.HeatMap(Examples.Model, raw), "fitted.Transform(data)");
        Refused(() => SalrPlots.HeatMap(Examples.Model, Examples.View([[1, 2]])), "2 features, but the model has 4");
        Refused(() => SalrPlots.Well(SalrModel.Fit(Examples.Rows()[..50])), "RecordTrajectories = true");
        Refused(() => SalrPlots.Well(Examples.Model).Width = 0, "Width is 0");
        Assert.Throws<InvalidDataException>(() => SalrPlots.Density(Examples.Model, Examples.View([[float.NaN, 0, 0, 0]])));
    }

    [TestMethod]
    public void ANotebookIsGivenAnImage()
    {
        using var html = new StringWriter();
        Assert.IsTrue(new NotebookFormatter().Format(SalrPlots.HeatMap(Examples.Model, Examples.Data), html));
        Assert.StartsWith("<img src=\"data:image/png;base64,iVBOR", html.ToString());
    }

    [TestMethod]
    [DataRow(4.26, 1.2, "4.3")]
    [DataRow(-0.004, 1.2, "0.0")]
    [DataRow(1000004.2, 30, "1000004")]
    [DataRow(3.21e-12, 1e-12, "3.21e-12")]
    public void AMedianIsWrittenToSuitItsSpread(double value, double spread, string expected) =>
        Assert.AreEqual(expected, Words.Within(value, spread));

    [TestMethod]
    public void TheSampleTableHasNamedFeaturesAndRareClasses()
    {
        IDataView data = SampleTables.RareArms(20_000);
        VBuffer<ReadOnlyMemory<char>> names = default;
        data.Schema["Features"].GetSlotNames(ref names);
        Assert.AreEqual("CD3 CD4 CD8 CD19 CD25", string.Join(' ', names.DenseValues()));
        float[] labels = [.. data.GetColumn<float>("Label")];
        Assert.AreEqual(40, labels.Count(label => label == 5), 20);
        CollectionAssert.AreNotEqual(labels, SampleTables.RareArms(20_000, seed: 1).GetColumn<float>("Label").ToArray());
    }

    private static SKColor At(SKBitmap picture, Figure figure, double x, double y)
    {
        Pixel pixel = figure.Plot.GetPixel(new Coordinates(x, y));
        return picture.GetPixel((int)pixel.X, (int)pixel.Y);
    }
}
