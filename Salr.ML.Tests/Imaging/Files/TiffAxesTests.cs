using Salr.ML.Imaging;

namespace Salr.ML.Tests.Imaging.Files;

/// <summary>Stored values count up from 0, so a value tells where in the file it was read from.</summary>
[TestClass]
public sealed class TiffAxesTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Path => _folder.PathOf("a.tif");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("CYX", "4,6,8", 8, 6, 4, true, 1)]
    [DataRow("ZYX", "4,6,8", 8, 6, 4, true, 1)]
    [DataRow("TYX", "3,6,8", 8, 6, 3, true, 1)]
    [DataRow("YXC", "6,8,4", 8, 6, 4, false, 1)]
    [DataRow("YXC", "6,8,2", 2, 8, 1, false, 6)]
    [DataRow("TZYXC", "2,3,6,8,2", 2, 8, 1, false, 36)]
    [DataRow("YXZ", "6,8,7", 7, 8, 1, false, 6)]
    [DataRow("TCZYX", "2,2,3,6,8", 8, 6, 3, true, 4)]
    [DataRow("ZYX", "5,6,3", 6, 5, 3, false, 1)]
    [DataRow("CTYX", "2,3,6,8", 8, 6, 1, false, 6)]
    public void StatedAxesRuleHoweverThePagesWereCut(
        string axes, string shape, int width, int height, int samples, bool isPlanar, int pages)
    {
        new TiffBuilder(width, height, $$"""{"shape": [{{shape}}], "axes": "{{axes}}"}""") { Samples = samples, IsPlanar = isPlanar }
            .Write(Path, pages);
        int[] lengths = [.. shape.Split(',').Select(int.Parse)];
        int Length(char axis) => axes.Contains(axis) ? lengths[axes.IndexOf(axis)] : 1;
        int Stride(char axis) => lengths.Skip(axes.IndexOf(axis) + 1).Aggregate(1, (product, length) => product * length);

        MicroscopeImage image = MicroscopeImage.Load(Path, frame: Length('T'));

        Assert.AreEqual((Length('C'), Length('T')), (image.ChannelCount, image.Header.Frames));
        Assert.IsEmpty(image.Header.Warnings);
        int start = ((Length('T') - 1) * Stride('T')) + ((Length('C') - 1) * Stride('C'));
        CollectionAssert.AreEqual(
            Scenes.Draw(Length('X'), Length('Y'), Length('Z'), (x, y, z) =>
                (float)(start + (x * Stride('X')) + (y * Stride('Y')) + (z * Stride('Z')))),
            image.GetPixels(Length('C')));
    }

    [TestMethod]
    [DataRow("ImageJ=1.54\nimages=9\nframes=9", 9, "8 x 6, 1 channel", null)]
    [DataRow("", 3, "8 x 6, 3 channels", "read as 3 channels")]
    [DataRow("{\"shape\": [9, 6, 8]}", 9, "8 x 6 x 9, 1 channel", "read as 9 slices")]
    [DataRow("{\"shape\": [7, 2, 6, 8]}", 14, "8 x 6 x 7, 2 channels", "2 channels and 7 slices")]
    [DataRow("<OME", 9, "8 x 6 x 9, 1 channel", "cannot be read")]
    [DataRow("{\"shape\": [5, 5, 5], \"axes\": \"ZYX\"}", 9, "8 x 6 x 9, 1 channel", "cannot be read")]
    [DataRow("{\"shape\": [6, 8], \"axes\": \"YX\"}", 3, "8 x 6, 1 channel", "left out (2)")]
    [DataRow("ImageJ=1.54\nimages=2\nchannels=2", 3, "8 x 6, 2 channels", "left out (1)")]
    public void AGuessAndPagesLeftOverAreOwnedUpTo(string description, int pages, string read, string warning)
    {
        MicroscopeImage image = MicroscopeImage.Load(new TiffBuilder(8, 6, description).Write(Path, pages), frame: 1);

        Assert.AreEqual(read, image.ToString());
        Assert.Contains(warning ?? "none", image.Header.Warnings.DefaultIfEmpty("none").First());
    }

    [TestMethod]
    public void AFourthPlaneIsAChannelAndAlphaThatVariesIsNotDroppedInSilence()
    {
        var four = new TiffBuilder(8, 6) { Samples = 4 };

        Assert.AreEqual(3 * 48, MicroscopeImage.Load((four with { IsPlanar = true }).Write(Path, 1)).GetPixels(4)[0]);
        Assert.AreEqual(
            4, MicroscopeImage.Load((four with { Tags = new() { [338] = new ushort[1] } }).Write(Path, 1)).ChannelCount);
        MicroscopeImage colour = MicroscopeImage.Load(four.Write(Path, 1));
        Assert.AreEqual(3, colour.ChannelCount);
        Assert.Contains("transparency", colour.Header.Warnings.Single());
    }

    [TestMethod]
    public void BioFormatsCountsColoursAsChannels()
    {
        new TiffBuilder(8, 6, "ImageJ=\nhyperstack=true\nimages=6\nchannels=3\nslices=2\nframes=1") { Samples = 3 }.Write(
            Path, 2);

        Assert.AreEqual("8 x 6 x 2, 3 channels", MicroscopeImage.Load(Path).ToString());
    }

    [TestMethod]
    public void PlanesThatFollowTheOnlyListedPageAreRead()
    {
        var imageJ = new TiffBuilder(8, 6, "ImageJ=1.54\nimages=12\nslices=12") { ListsOnePage = true };
        TiffBuilder metaMorph = imageJ with { Description = "", Tags = new() { [33629] = TiffBuilder.Fractions([.. Enumerable.Repeat((3, 2), 12)]) } };

        foreach (TiffBuilder builder in new[] { imageJ, metaMorph })
        {
            MicroscopeImage image = MicroscopeImage.Load(builder.Write(Path, 12));
            CollectionAssert.AreEqual(Scenes.Draw(8 * 6 * 12, 1, 1, (x, _, _) => (float)x), image.GetPixels());
            Assert.IsEmpty(image.Header.Warnings);
            Assert.ThrowsExactly<InvalidDataException>(() => MicroscopeImage.Load(builder.Write(Path, 2)));
        }
    }

    [TestMethod]
    public void ZstandardIsReadWithItsPredictor()
    {
        using var compressor = new ZstdSharp.Compressor();
        var builder = new TiffBuilder(8, 6)
        {
            Tags = { [259] = new ushort[] { 50000 }, [317] = new ushort[] { 2 } },
            Encode = values => compressor
                .Wrap([.. values.SelectMany((value, i) => BitConverter.GetBytes((ushort)(i % 8 == 0 ? value : 1)))]).ToArray(),
        };

        CollectionAssert.AreEqual(
            Scenes.Draw(48, 1, 1, (x, _, _) => 250f + x), MicroscopeImage.Load(builder.Write(Path, 1, start: 250)).GetPixels());
    }

    [TestMethod]
    [DataRow("ImageJ=1.54\nunit=nm\nzunit=um\nspacing=1.5", 1, 500, 1, 0.5, 3.0)]
    [DataRow("ImageJ=1.54\nunit=\\u00B5m\nspacing=1.5", 2, 1, 1, 0.5, 3.0)]
    [DataRow("ImageJ=1.54\nunit=pixel\nspacing=3", 1, 1, 1, null, 3.0)]
    [DataRow("", 20000, 1, 3, 0.5, null)]
    [DataRow("", 300, 1, 2, null, null)]
    [DataRow(
        """
        <MetaData><PlaneInfo><prop id="spatial-calibration-x" value="0.65"/><prop id="spatial-calibration-y" value="0.65"/>
        <prop id="spatial-calibration-units" value="um"/></PlaneInfo></MetaData>
        """, 72, 1, 2, 0.65, null)]
    public void APixelsSizeIsInMicronsAndAPrintersResolutionIsNone(
        string description, int pixels, int per, int unit, double? microns, double? aspect)
    {
        long[] resolution = TiffBuilder.Fractions((pixels, per));
        new TiffBuilder(8, 6, description) { Tags = { [282] = resolution, [283] = resolution, [296] = new[] { (ushort)unit } } }
            .Write(Path, 1);

        ImageHeader header = MicroscopeImage.Load(Path).Header;

        Assert.AreEqual(microns ?? -1, header.Microns?.Width ?? -1, 1e-6);
        Assert.AreEqual(aspect ?? -1, header.Spacing?.InPixels.Z ?? -1, 1e-6);
    }
}
